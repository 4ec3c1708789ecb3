package pages

import (
	"path"
	"slices"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) invitationRoutes() []route.Route {
	const one = invitations.Path + "/:invitation_id"
	return slices.Concat([]route.Route{
		route.Get(invitations.Path, route.Readers, p.invitationsPage),
		route.Get(one, route.Readers, p.invitationPage),
		route.Get(one+"/cancel", route.Issuers, p.cancelInvitationPage),
		route.Post(one+"/cancel", route.Issuers, p.cancelInvitation),
		route.Get(one+"/resend", route.Issuers, p.resendInvitationPage),
		route.Post(one+"/resend", route.Issuers, p.resendInvitation),
	}, p.newInvitationRoutes(), p.invitationLinkRoutes(), p.ssoRoutes())
}

func (p *Pages) invitationsPage(c *route.Call) error {
	batch := route.AsID[id.Batch](c.Query("batch"))
	list, err := p.Invitations.List(c.Ctx, c.Actor, invitation.Filter{
		Search: c.Query("q"), Action: invitation.Action(c.Query("action")), Status: invitation.Status(c.Query("status")),
		Delivery: invitation.Delivery(c.Query("delivery")), Batch: batch,
	}, window(c))
	if err != nil {
		return err
	}
	held, err := p.Invitations.CountHeld(c.Ctx, c.Actor, invitation.Holding{Batch: batch})
	if err != nil {
		return err
	}
	return p.show(c, "Invitations", invitations.ListPage(invitations.List{Actor: c.Actor, Invitations: paged(c, list), Held: held, Form: filters(c)}))
}

func (p *Pages) loadInvitation(c *route.Call) (invitation.Invitation, error) {
	return p.Invitations.Get(c.Ctx, c.Actor, route.ID[id.Invitation](c, "invitation_id"))
}

// changeableInvitation is loadInvitation for a page that leads to a change.
func (p *Pages) changeableInvitation(c *route.Call) (invitation.Invitation, error) {
	i, err := p.loadInvitation(c)
	if err != nil {
		return i, err
	}
	return i, i.MayChange(c.Actor)
}

func (p *Pages) invitationPage(c *route.Call) error {
	i, err := p.loadInvitation(c)
	if err != nil {
		return err
	}
	page := invitations.Detail{Actor: c.Actor, Invitation: i, Related: p.relatedToInvitation(c, i)}
	page.Timeline, err = p.Invitations.Timeline(c.Ctx, c.Actor, i.ID)
	if err != nil {
		return err
	}
	slices.Reverse(page.Timeline)
	if i.Shared() {
		places, err := p.Invitations.List(c.Ctx, c.Actor, invitation.Filter{Parent: i.ID, Current: true}, window(c))
		if err != nil {
			return err
		}
		page.Places = paged(c, places)
	}
	return p.show(c, "Invitation: "+invitations.Who(i), invitations.DetailPage(page))
}

// relatedToInvitation links to what an invitation belongs or led to, where the actor may open that.
func (p *Pages) relatedToInvitation(c *route.Call, i invitation.Invitation) (related []invitations.Related) {
	add := func(term, label, pattern, value string) {
		if value != "" && p.opens(c, pattern) {
			related = append(related, invitations.Related{Term: term, Label: label, Href: path.Dir(pattern) + "/" + value})
		}
	}
	const other = invitations.Path + "/:invitation_id"
	add("Offer", i.TypeLabel, "/manage/offers/:offer_id", string(i.OfferID))
	add("Batch", "The batch it was sent in", "/manage/batches/:batch_id", string(i.BatchID))
	add("Came from", "A shared invitation", other, string(i.Parent))
	add("Replaces", "An earlier link", other, string(i.Replaces))
	add("Replaced by", "A newer link", other, string(i.ReplacedBy))
	switch i.Outcome.Type {
	case "grant":
		add("Led to", "The credential", "/review/credentials/:grant_id", i.Outcome.ID)
	case "presentation":
		add("Led to", "What was shown", "/review/checks/:check_id", i.Outcome.ID)
	}
	return related
}

func (p *Pages) cancelInvitationPage(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	return p.show(c, "Cancel the invitation", invitations.CancelPage(i, form(c, nil)))
}

func (p *Pages) cancelInvitation(c *route.Call) error {
	i, err := p.Invitations.Cancel(c.Ctx, c.Actor, route.ID[id.Invitation](c, "invitation_id"), c.PostForm("reason"))
	return p.finish(c, err, p.cancelInvitationPage, invitations.PathOf(i.ID), "The invitation is cancelled.")
}

func (p *Pages) resendInvitationPage(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	if err := i.Resendable(); err != nil {
		return p.divert(c, invitations.PathOf(i.ID), err.Error())
	}
	return p.show(c, "Send a new link", invitations.ResendPage(i, form(c, nil)))
}

func (p *Pages) resendInvitation(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	terms, err := invitationTerms(c, invitation.Channel(c.PostForm("channel")))
	if err == nil {
		i, err = p.Invitations.Resend(c.Ctx, c.Actor, i.ID, terms)
	}
	if err != nil {
		return reject(c, err, p.resendInvitationPage)
	}
	return p.afterInviting(c, i)
}
