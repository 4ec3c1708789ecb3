package register

import (
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

// actBody is what every act takes.
type actBody struct {
	Reason string `json:"reason"`
	Notify *bool  `json:"notify"`
}

func (b actBody) act() grant.Act {
	return grant.Act{Reason: b.Reason, Quiet: b.Notify != nil && !*b.Notify}
}

func (h handlers) correct(c *route.Call) error {
	var body struct {
		actBody
		HolderName route.Patched[string]       `json:"holderName"`
		ObtainedOn route.Patched[calendar.Day] `json:"obtainedOn"`
		LastDay    route.Patched[calendar.Day] `json:"lastDay"`
		AwardedBy  route.Patched[string]       `json:"awardedBy"`
		Number     route.Patched[string]       `json:"number"`
		Claims     grant.Claims                `json:"claims"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	g, err := h.Grants.Correct(c.Ctx, c.Actor, grantID(c), body.act(), func(said *grant.Statement) {
		body.HolderName.Into(&said.HolderName)
		body.ObtainedOn.Into(&said.ObtainedOn)
		body.LastDay.Into(&said.LastDay)
		body.AwardedBy.Into(&said.AwardedBy)
		body.Number.Into(&said.Number)
		said.Claims = said.Claims.With(body.Claims)
	})
	return answerGrant(c, g, err)
}

// standingBody is the body of an act on a grant's standing. Only a call about many has the ids.
type standingBody struct {
	actBody
	IDs   []string     `json:"grantIds"`
	Until calendar.Day `json:"until"`
}

// standingAct changes the standing of grants, and returns those that result.
type standingAct func(*route.Call, []id.Grant, standingBody) ([]grant.Grant, error)

func (h handlers) onOne(do standingAct) route.Handler {
	return func(c *route.Call) error {
		var body standingBody
		if err := c.ReadJSON(&body); err != nil {
			return err
		}
		grants, err := do(c, []id.Grant{grantID(c)}, body)
		if err != nil {
			return err
		}
		return c.OK(wireIn(c.Actor.Org)(grants[0]))
	}
}

func (h handlers) onMany(do standingAct) route.Handler {
	return func(c *route.Call) error {
		var body standingBody
		if err := c.ReadJSON(&body); err != nil {
			return err
		}
		grants, err := do(c, slice.Map(body.IDs, route.AsID[id.Grant]), body)
		if err != nil {
			return err
		}
		return c.OK(slice.Map(grants, wireIn(c.Actor.Org)))
	}
}

func (h handlers) suspend(c *route.Call, ids []id.Grant, body standingBody) ([]grant.Grant, error) {
	return h.Grants.Suspend(c.Ctx, c.Actor, ids, grant.Suspension{Act: body.act(), Until: body.Until})
}

func (h handlers) revoke(c *route.Call, ids []id.Grant, body standingBody) ([]grant.Grant, error) {
	return h.Grants.RevokeAll(c.Ctx, c.Actor, ids, body.act())
}

func (h handlers) reinstate(c *route.Call, ids []id.Grant, body standingBody) ([]grant.Grant, error) {
	g, err := h.Grants.Reinstate(c.Ctx, c.Actor, ids[0], body.act())
	return []grant.Grant{g}, err
}

func (h handlers) restore(c *route.Call, ids []id.Grant, body standingBody) ([]grant.Grant, error) {
	g, err := h.Grants.Restore(c.Ctx, c.Actor, ids[0], body.act())
	return []grant.Grant{g}, err
}
