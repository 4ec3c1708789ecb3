package qualifications

import (
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

type grantJSON struct {
	ID             id.Grant     `json:"id"`
	UserID         string       `json:"user_id"`
	CredentialType string       `json:"credential_type"`
	GrantedBy      *string      `json:"granted_by"`
	GrantedAt      time.Time    `json:"granted_at"`
	RevokedAt      *time.Time   `json:"revoked_at"`
	RevokedBy      *string      `json:"revoked_by"`
	IsActive       bool         `json:"is_active"`
	Status         grant.Status `json:"status"`
	ExpiresAt      *time.Time   `json:"expires_at"`
	HolderName     string       `json:"holder_name"`
	factsJSON
}

func wireGrant(g grant.Grant) grantJSON {
	return grantJSON{
		ID: g.ID, UserID: g.Person.UserID(), CredentialType: g.Type.Value, GrantedBy: route.Nullable(g.GrantedBy.UserID()), GrantedAt: g.GrantedAt,
		RevokedAt: route.NullableTime(g.RevokedAt), RevokedBy: route.Nullable(g.RevokedBy.UserID()),
		IsActive: g.Status == grant.Active, Status: g.Status, ExpiresAt: route.NullableTime(g.ExpiresAt),
		HolderName: g.HolderName, factsJSON: wireFacts(g.Facts),
	}
}

type grantBody struct {
	UserID string `json:"user_id"`
	Type   string `json:"credential_type"`
	givingBody
	Reason string `json:"reason"`
}

func (h handlers) readGrant(c *route.Call) (body grantBody, p account.Person, err error) {
	if err := c.ReadJSON(&body); err != nil {
		return body, p, err
	}
	if err := grant.CheckValue("credential_type", body.Type); err != nil {
		return body, p, err
	}
	p, err = h.Accounts.PersonByUserID(c.Ctx, c.Actor, body.UserID)
	return body, p, err
}

func (h handlers) grant(c *route.Call) error {
	body, p, err := h.readGrant(c)
	if err != nil {
		return err
	}
	g, _, err := h.Reviews.Grant(c.Ctx, c.Actor, p.ID, body.Type, body.giving())
	if err != nil {
		return err
	}
	return c.OK(wireGrant(g))
}

func (h handlers) revoke(c *route.Call) error {
	body, p, err := h.readGrant(c)
	if err != nil {
		return err
	}
	g, err := h.Grants.RevokeHeld(c.Ctx, c.Actor, p.ID, body.Type, grant.Act{Reason: body.Reason, Quiet: body.giving().Quiet})
	if err != nil {
		return err
	}
	return c.OK(wireGrant(g))
}

func (h handlers) history(c *route.Call) error {
	p, err := h.Accounts.PersonByUserID(c.Ctx, c.Actor, c.Param("user_id"))
	if err != nil {
		return err
	}
	grants, err := h.Grants.History(c.Ctx, c.Actor, p.ID)
	if err != nil {
		return err
	}
	return c.OK(slice.Map(grants, wireGrant))
}
