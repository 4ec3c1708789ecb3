package access

import (
	"net/http"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type personJSON struct {
	ID         int64         `json:"id"`
	FirstName  string        `json:"first_name"`
	LastName   string        `json:"last_name"`
	Email      *string       `json:"email"`
	Enabled    bool          `json:"enabled"`
	SystemID   *string       `json:"system_id"`
	Department *string       `json:"department"`
	JobTitle   *string       `json:"job_title"`
	Mobile     *string       `json:"mobile"`
	ValidFrom  *time.Time    `json:"valid_from"`
	ValidTo    *time.Time    `json:"valid_to"`
	Groups     []int64       `json:"groups"`
	Roles      []int64       `json:"roles"`
	PIN        *secret.Token `json:"pin"`
}

func wirePerson(p door.Person) personJSON {
	first, last := p.NameParts()
	d := p.Details
	return personJSON{
		ID: p.Number, FirstName: first, LastName: last, Email: route.Nullable(p.Email), Enabled: p.Details.Open(p.Person), SystemID: route.Nullable(p.ExternalID),
		Department: route.Nullable(d.Department), JobTitle: route.Nullable(d.JobTitle), Mobile: route.Nullable(d.Mobile),
		ValidFrom: route.NullableTime(d.ValidFrom), ValidTo: route.NullableTime(d.ValidTo),
		Groups: append([]int64{}, d.Groups...), Roles: append([]int64{}, d.Roles...), PIN: route.Nullable(p.PIN),
	}
}

// personBody changes the fields that it has. It may come wrapped in "person".
type personBody struct {
	FirstName  route.Patched[string]  `json:"first_name"`
	LastName   route.Patched[string]  `json:"last_name"`
	Email      route.Patched[string]  `json:"email"`
	Enabled    *bool                  `json:"enabled"`
	SystemID   route.Patched[loose]   `json:"system_id"`
	Department route.Patched[string]  `json:"department"`
	JobTitle   route.Patched[string]  `json:"job_title"`
	Mobile     route.Patched[string]  `json:"mobile"`
	ValidFrom  route.Patched[string]  `json:"valid_from"`
	ValidTo    route.Patched[string]  `json:"valid_to"`
	Groups     route.Patched[[]int64] `json:"groups"`
	Roles      route.Patched[[]int64] `json:"roles"`
	PIN        *loose                 `json:"pin"`

	Wrapped *personBody `json:"person"`
}

func (b personBody) edit(in *door.PersonInput) {
	if b.Wrapped != nil {
		b = *b.Wrapped
	}
	b.FirstName.Into(&in.FirstName)
	b.LastName.Into(&in.LastName)
	b.Email.Into(&in.Email)
	b.SystemID.Into((*loose)(&in.ExternalID))
	b.Department.Into(&in.Department)
	b.JobTitle.Into(&in.JobTitle)
	b.Mobile.Into(&in.Mobile)
	b.ValidFrom.Into(&in.ValidFrom)
	b.ValidTo.Into(&in.ValidTo)
	b.Groups.Into(&in.Groups)
	b.Roles.Into(&in.Roles)
	in.PIN = (*string)(b.PIN)
	if b.Enabled != nil {
		in.Enabled = *b.Enabled
	}
}

func (h handlers) pathPerson(c *route.Call) (account.Person, error) {
	return h.Doors.Numbered(c.Ctx, c.Actor, pathNumber(c, "person_number"))
}

func (h handlers) listPeople(c *route.Call) error {
	w, err := readWindow(c, 50, 100)
	if err != nil {
		return err
	}
	var check fault.Check
	since := c.Query("since")
	if strings.Contains(since, "T") { // an offset's plus sign, sent unescaped, arrives as a space
		since = strings.ReplaceAll(since, " ", "+")
	}
	filter := door.PeopleFilter{Email: c.Query("email"), ExternalID: c.Query("system_id"), Since: door.ReadMoment(&check, c.Actor.Org, "since", since, false)}
	if err := check.Err(); err != nil {
		return err
	}
	list, err := h.Doors.People(c.Ctx, c.Actor, filter, w)
	if err != nil {
		return err
	}
	return writeList(c, w, list.Total, list.Items, wirePerson)
}

func (h handlers) getPerson(c *route.Call) error {
	p, err := h.Doors.Person(c.Ctx, c.Actor, pathNumber(c, "person_number"))
	if err != nil {
		return err
	}
	return c.OK(wirePerson(p))
}

func (h handlers) createPerson(c *route.Call) error {
	var body personBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	p, err := h.Doors.CreatePerson(c.Ctx, c.Actor, body.edit)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, wirePerson(p))
}

func (h handlers) updatePerson(c *route.Call) error {
	found, err := h.pathPerson(c)
	if err != nil {
		return err
	}
	var body personBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	p, err := h.Doors.UpdatePerson(c.Ctx, c.Actor, found.ID, body.edit)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, wirePerson(p))
}

func (h handlers) disablePerson(c *route.Call) error {
	p, err := h.pathPerson(c)
	if err != nil {
		return err
	}
	if err := h.Doors.SetEnabled(c.Ctx, c.Actor, p.ID, false); err != nil {
		return err
	}
	return c.OK(map[string]string{"result": "ok"})
}
