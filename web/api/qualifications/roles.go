package qualifications

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

type issuer struct {
	UserID   string   `json:"user_id"`
	Name     string   `json:"name"`
	Email    string   `json:"email"`
	IsIssuer bool     `json:"is_issuer"`
	Allowed  []string `json:"allowed_credentials"`
}

func wireIssuer(p account.Person, scopes []id.Type, types []grant.Type) issuer {
	allowed := []string{}
	for _, t := range types {
		if slices.Contains(scopes, t.ID) {
			allowed = append(allowed, t.Value)
		}
	}
	return issuer{p.UserID(), p.Name, p.Email, p.Holds(account.Issuer), allowed}
}

// myScopes gives an admin every type, since that is what they may issue.
func (h handlers) myScopes(c *route.Call) error {
	me, err := h.Accounts.Person(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	types, err := h.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
	if err != nil {
		return err
	}
	return c.OK(issuer{me.UserID(), me.Name, me.Email, true, valuesOf(types)})
}

func (h handlers) listIssuers(c *route.Call) error {
	issuers, err := h.Accounts.Issuers(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	types, err := h.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return c.OK(slice.Map(issuers, func(i account.ScopedIssuer) issuer { return wireIssuer(i.Person, i.Scopes, types) }))
}

func (h handlers) setIssuer(c *route.Call) error {
	var body struct {
		UserID     string   `json:"user_id"`
		Allowed    []string `json:"allowed_credentials"`
		MakeIssuer *bool    `json:"make_issuer"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	p, err := h.Accounts.PersonByUserID(c.Ctx, c.Actor, body.UserID)
	if err != nil {
		return err
	}
	scopes, err := h.Grants.TypeIDs(c.Ctx, c.Actor.Org.ID, "allowed_credentials", body.Allowed)
	if err != nil {
		return err
	}
	if body.MakeIssuer == nil && len(scopes) > 0 { // giving scopes says enough
		body.MakeIssuer = new(true)
	}
	if err := h.Accounts.SetIssuer(c.Ctx, c.Actor, p.ID, body.MakeIssuer, scopes); err != nil {
		return err
	}
	return h.showIssuer(c, p.ID)
}

func (h handlers) showIssuer(c *route.Call, person id.Person) error {
	p, err := h.Accounts.Person(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	scopes, err := h.Accounts.Scopes(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	types, err := h.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return c.OK(wireIssuer(p, scopes, types))
}

// applicant is what someone says of themselves when they ask for a role.
type applicant struct {
	FirstName    string `json:"first_name"`
	LastName     string `json:"last_name"`
	Organization string `json:"organization"`
	Email        string `json:"email"`
}

type roleRequest struct {
	UserID string `json:"user_id"`
	applicant
	Status    account.RoleStatus `json:"status"`
	CreatedAt time.Time          `json:"created_at"`
	DecidedAt *time.Time         `json:"decided_at"`
}

func wireRoleRequest(r account.RoleRequest) roleRequest {
	who := applicant{r.FirstName, r.LastName, r.Affiliation, cmp.Or(r.Contact, r.Person.Email)}
	if who.FirstName == "" && who.LastName == "" {
		who.FirstName, who.LastName = r.Person.NameParts()
	}
	return roleRequest{r.Person.UserID(), who, r.Status, r.RequestedAt, route.NullableTime(r.DecidedAt)}
}

func (h handlers) requestRole(role account.Role) route.Handler {
	return func(c *route.Call) error {
		var body applicant
		if err := c.ReadJSON(&body); err != nil {
			return err
		}
		r, err := h.Accounts.RequestRole(c.Ctx, c.Actor, account.RoleInput{
			Role: role, FirstName: body.FirstName, LastName: body.LastName, Affiliation: body.Organization, Contact: body.Email,
		})
		if err != nil {
			return err
		}
		return c.WriteJSON(http.StatusCreated, wireRoleRequest(r))
	}
}

func (h handlers) listRole(role account.Role) route.Handler {
	return func(c *route.Call) error {
		window, err := bareWindow(c, route.BulkItems)
		if err != nil {
			return err
		}
		filter := account.RoleFilter{Role: role, Status: account.RoleStatus(c.Query("status")), Search: c.Query("search")}
		if !slices.Contains([]account.RoleStatus{"", account.RolePending, account.RoleApproved, account.RoleRefused}, filter.Status) {
			return fault.Field("status", "status must be pending, approved or rejected.")
		}
		list, err := h.Accounts.RoleRequests(c.Ctx, c.Actor, filter, window)
		if err != nil {
			return err
		}
		return writeBare(c, list, wireRoleRequest)
	}
}

func (h handlers) decideRole(role account.Role) route.Handler {
	return func(c *route.Call) error {
		var body struct {
			UserID string             `json:"user_id"`
			Status account.RoleStatus `json:"status"`
		}
		if err := c.ReadJSON(&body); err != nil {
			return err
		}
		p, err := h.Accounts.PersonByUserID(c.Ctx, c.Actor, body.UserID)
		if err != nil {
			return err
		}
		r, err := h.Accounts.DecideRole(c.Ctx, c.Actor, p.ID, role, body.Status)
		if err != nil {
			return err
		}
		return c.OK(wireRoleRequest(r))
	}
}
