package queue

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// act is one of the things that staff do to a grant from its page.
type act struct {
	at   address.Pattern[id.Grant]
	verb string
	rule grant.Rule
	page func(views.Reach, ui.Form) templ.Component
	// do returns the grant whose page comes next.
	do   func(*route.Call, grant.Grant) (grant.Grant, error)
	news string
}

func (p pages) actRoutes() (routes []route.Route) {
	for _, a := range []act{
		{address.GrantRevoke, "Revoke", grant.Grant.RequireRevocable, views.RevokePage, p.revoke, "The credential is revoked, and so is every copy of it."},
		{address.GrantSuspend, "Suspend", grant.Grant.RequireSuspendable, views.SuspendPage, p.suspend, "The credential is suspended."},
		{address.GrantReinstate, "Reinstate", grant.Grant.RequireReinstatable, views.ReinstatePage, p.reinstate, "The suspension has ended."},
		{address.GrantCorrect, "Correct", grant.Grant.RequireCorrectable, views.CorrectPage, p.correct, "The credential is corrected."},
		{address.GrantRestore, "Restore", grant.Grant.RequireRestorable, views.RestorePage, p.restore, "The credential is restored. This is the new one."},
	} {
		routes = append(routes, route.Get(a.at.Route(), route.Issuers, p.confirmAct(a)), route.Post(a.at.Route(), route.Issuers, p.doAct(a)))
	}
	return routes
}

func (p pages) confirmAct(a act) route.Handler {
	return func(c *route.Call) error {
		g, err := p.Grants.Grant(c.Ctx, c.Actor, grantID(c))
		if err != nil {
			return err
		}
		err = a.rule(g, c.Actor)
		if err == nil && g.Status == grant.Revoked {
			err = p.Grants.RequireUnreplaced(c.Ctx, p.DB, g)
		}
		if fault.Is(err, fault.KindConflict) {
			return p.Divert(c, address.Grant.For(g.ID), err.Error())
		}
		if err != nil {
			return err
		}
		reach, err := p.reachOf(c, g)
		if err != nil {
			return err
		}
		return p.Show(c, a.verb+" "+g.Type.Label, a.page(reach, kit.Form(c, kit.StatementValues(g.Type.Claims, g.Statement()))))
	}
}

func (p pages) reachOf(c *route.Call, g grant.Grant) (r views.Reach, err error) {
	r.Grant = g
	r.Copies, err = p.Issuance.Copies(c.Ctx, g.ID)
	if err != nil {
		return r, err
	}
	r.Doors, err = p.Doors.Requiring(c.Ctx, c.Actor, g)
	if err != nil {
		return r, err
	}
	r.PublicPage, err = p.Verifier.HasPage(c.Ctx, c.Actor, g)
	return r, err
}

func (p pages) doAct(a act) route.Handler {
	return func(c *route.Call) error {
		g, err := p.Grants.Grant(c.Ctx, c.Actor, grantID(c))
		if err != nil {
			return err
		}
		g, err = a.do(c, g)
		return p.Finish(c, err, p.confirmAct(a), address.Grant.For(g.ID), a.news)
	}
}

func postedAct(c *route.Call) grant.Act {
	return grant.Act{Reason: c.PostForm("reason"), Quiet: kit.Ticked(c, views.QuietField)}
}

// revokeAll asks more of a person than the API asks of a program, since the holder is shown the reason.
func (p pages) revokeAll(c *route.Call, ids ...id.Grant) error {
	if strings.TrimSpace(c.PostForm("reason")) == "" {
		return fault.Field("reason", "Enter the reason for revoking.")
	}
	_, err := p.Grants.RevokeAll(c.Ctx, c.Actor, ids, postedAct(c))
	return err
}

func (p pages) suspendAll(c *route.Call, ids ...id.Grant) error {
	_, err := p.Grants.Suspend(c.Ctx, c.Actor, ids, grant.Suspension{Act: postedAct(c), Until: calendar.Day(c.PostForm("until"))})
	return err
}

func (p pages) revoke(c *route.Call, g grant.Grant) (grant.Grant, error) {
	return g, p.revokeAll(c, g.ID)
}

func (p pages) suspend(c *route.Call, g grant.Grant) (grant.Grant, error) {
	return g, p.suspendAll(c, g.ID)
}

func (p pages) reinstate(c *route.Call, g grant.Grant) (grant.Grant, error) {
	return p.Grants.Reinstate(c.Ctx, c.Actor, g.ID, postedAct(c))
}

func (p pages) correct(c *route.Call, g grant.Grant) (grant.Grant, error) {
	return p.Grants.Correct(c.Ctx, c.Actor, g.ID, postedAct(c), func(said *grant.Statement) {
		said.HolderName = c.PostForm(grant.HolderNameField)
		said.Facts = kit.PostedFacts(c)
		said.Claims = said.Claims.With(kit.PostedClaims(c, g.Type))
	})
}

func (p pages) restore(c *route.Call, g grant.Grant) (grant.Grant, error) {
	return p.Grants.Restore(c.Ctx, c.Actor, g.ID, postedAct(c))
}
