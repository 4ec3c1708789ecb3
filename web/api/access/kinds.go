package access

import (
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/web/route"
)

type kindJSON struct {
	ID       int64     `json:"id"`
	Label    string    `json:"label"`
	Slug     door.Slug `json:"slug"`
	Code     door.Slug `json:"code"`
	Required *string   `json:"required_credential"`
}

func wireKind(k door.Kind) kindJSON {
	return kindJSON{k.Number, k.Slug.Label(), k.Slug, k.Slug, route.Nullable(k.Required.Value)}
}

func (h handlers) listKinds(c *route.Call) error {
	w, err := readWindow(c, maxPerPage, maxPerPage)
	if err != nil {
		return err
	}
	kinds, err := h.Doors.Kinds(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	kinds = kinds.Available()
	return writeList(c, w, len(kinds), within(w, kinds), wireKind)
}

func (h handlers) updateKind(c *route.Call) error {
	k, err := h.Doors.Kind(c.Ctx, c.Actor, pathNumber(c, "kind_number"))
	if err != nil {
		return err
	}
	var body struct {
		Required route.Patched[string] `json:"required_credential"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Required.Sent { // only an explicit null lifts the rule
		k, err = h.Doors.Require(c.Ctx, c.Actor, k.Number, body.Required.Value)
		if err != nil {
			return err
		}
	}
	return c.OK(wireKind(k))
}

type verdictJSON struct {
	Granted bool        `json:"granted"`
	Person  *int64      `json:"person_id"`
	Reason  door.Reason `json:"reason"`
}

func (h handlers) check(c *route.Call) error {
	var body struct {
		Kind  loose `json:"credential_type_id"`
		Value loose `json:"value"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	kind, err := body.Kind.number("credential_type_id")
	if err != nil {
		return err
	}
	v, err := h.Doors.Check(c.Ctx, c.Actor, kind, string(body.Value))
	if err != nil {
		return err
	}
	return c.OK(verdictJSON{v.Granted(), route.Nullable(v.PersonNumber), v.Reason})
}
