package register

import (
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type grantJSON struct {
	ID         id.Grant      `json:"id"`
	Person     id.Person     `json:"personId"`
	HolderName string        `json:"holderName"`
	Type       string        `json:"type"`
	Status     grant.Status  `json:"status"`
	ObtainedOn calendar.Day  `json:"obtainedOn"`
	LastDay    *calendar.Day `json:"lastDay"`
	AwardedBy  *string       `json:"awardedBy"`
	Number     *string       `json:"number"`
	Claims     grant.Claims  `json:"claims"`

	Profile          id.Profile   `json:"organisationProfileId"`
	CreatedAt        time.Time    `json:"createdAt"`
	Renews           id.Grant     `json:"renews,omitempty"`
	Restores         id.Grant     `json:"restores,omitempty"`
	SuspendedAt      time.Time    `json:"suspendedAt,omitzero"`
	SuspendedUntil   calendar.Day `json:"suspendedUntil,omitempty"`
	SuspensionReason string       `json:"suspensionReason,omitempty"`
	RevokedAt        time.Time    `json:"revokedAt,omitzero"`
	RevocationReason string       `json:"revocationReason,omitempty"`
}

// wireIn returns how a grant of an organisation goes on the wire.
func wireIn(org account.Org) func(grant.Grant) grantJSON {
	return func(g grant.Grant) grantJSON {
		return grantJSON{
			ID: g.ID, Person: g.PersonID, HolderName: g.HolderName, Type: g.Type.Value, Status: g.Status,
			ObtainedOn: g.ObtainedOn, LastDay: route.Nullable(g.LastDay), AwardedBy: route.Nullable(g.AwardedBy), Number: route.Nullable(g.Number),
			Claims: g.Claims.With(nil), Profile: g.ProfileID, CreatedAt: g.GrantedAt.UTC(), Renews: g.Renews, Restores: g.Restores,
			SuspendedAt: g.SuspendedAt.UTC(), SuspendedUntil: org.Day(g.SuspendedUntil), SuspensionReason: g.SuspensionReason,
			RevokedAt: g.RevokedAt.UTC(), RevocationReason: g.RevocationReason,
		}
	}
}

func grantID(c *route.Call) id.Grant { return route.ID[id.Grant](c, "grant_id") }

func answerGrant(c *route.Call, g grant.Grant, err error) error {
	if err != nil {
		return err
	}
	return c.OK(wireIn(c.Actor.Org)(g))
}

func (h handlers) listGrants(c *route.Call) error {
	find := func(q filter.Query) (paging.List[grant.Grant], error) { return h.Grants.Find(c.Ctx, c.Actor, q) }
	return envelope.Mapped(h.Site, c, find, wireIn(c.Actor.Org))
}

func (h handlers) getGrant(c *route.Call) error {
	g, err := h.Grants.Grant(c.Ctx, c.Actor, grantID(c))
	return answerGrant(c, g, err)
}

func (h handlers) exportGrants(c *route.Call) error {
	q, err := filter.Parse(c.Request.URL.Query())
	if err != nil {
		return err
	}
	ids, err := h.Grants.FindAll(c.Ctx, c.Actor, q)
	if err != nil {
		return err
	}
	return c.Export(h.Exports.Grants(c.Ctx, c.Actor, ids, c.Query("format")))
}
