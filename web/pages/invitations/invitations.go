package invitations

import (
	"slices"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) invitationRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Invitations, route.Readers, p.invitationsPage),
		route.Get(address.Invitation.Route(), route.Readers, p.invitationPage),
		route.Get(address.InvitationCancel.Route(), route.Issuers, p.cancelInvitationPage),
		route.Post(address.InvitationCancel.Route(), route.Issuers, p.cancelInvitation),
		route.Get(address.InvitationResend.Route(), route.Issuers, p.resendInvitationPage),
		route.Post(address.InvitationResend.Route(), route.Issuers, p.resendInvitation),
	}
}

func (p pages) invitationsPage(c *route.Call) error {
	batch := route.AsID[id.Batch](c.Query("batch"))
	list, err := p.Invitations.List(c.Ctx, c.Actor, invitation.Filter{
		Search: c.Query("q"), Action: invitation.Action(c.Query("action")), Status: invitation.Status(c.Query("status")),
		Delivery: invitation.Delivery(c.Query("delivery")), Batch: batch,
	}, kit.Window(c))
	if err != nil {
		return err
	}
	held, err := p.Invitations.CountHeld(c.Ctx, c.Actor, invitation.Holding{Batch: batch})
	if err != nil {
		return err
	}
	return p.Show(c, "Invitations", views.ListPage(views.List{Actor: c.Actor, Invitations: kit.Paged(c, list), Held: held, Form: kit.Filters(c)}))
}

func (p pages) loadInvitation(c *route.Call) (invitation.Invitation, error) {
	return p.Invitations.Get(c.Ctx, c.Actor, route.ID[id.Invitation](c, "invitation_id"))
}

// changeableInvitation is loadInvitation for a page that leads to a change.
func (p pages) changeableInvitation(c *route.Call) (invitation.Invitation, error) {
	i, err := p.loadInvitation(c)
	if err != nil {
		return i, err
	}
	return i, i.MayChange(c.Actor)
}

func (p pages) invitationPage(c *route.Call) error {
	i, err := p.loadInvitation(c)
	if err != nil {
		return err
	}
	page := views.Detail{Actor: c.Actor, Invitation: i, Related: p.relatedToInvitation(c, i)}
	page.Timeline, err = p.Invitations.Timeline(c.Ctx, c.Actor, i.ID)
	if err != nil {
		return err
	}
	slices.Reverse(page.Timeline)
	if i.Shared() {
		places, err := p.Invitations.List(c.Ctx, c.Actor, invitation.Filter{Parent: i.ID, Current: true}, kit.Window(c))
		if err != nil {
			return err
		}
		page.Places = kit.Paged(c, places)
	}
	return p.Show(c, "Invitation: "+views.Who(i), views.DetailPage(page))
}

// relatedToInvitation links to what an invitation belongs or led to, where the actor may open that.
func (p pages) relatedToInvitation(c *route.Call, i invitation.Invitation) (related []views.Related) {
	add := func(term, label, pattern, value string) {
		if value != "" && p.Opens(c, pattern) {
			related = append(related, views.Related{Term: term, Label: label, Href: address.Pattern[string](pattern).For(value)})
		}
	}
	add("Offer", i.TypeLabel, address.Offer.Route(), string(i.OfferID))
	add("Batch", "The batch it was sent in", address.Batch.Route(), string(i.BatchID))
	add("Came from", "A shared invitation", address.Invitation.Route(), string(i.Parent))
	add("Replaces", "An earlier link", address.Invitation.Route(), string(i.Replaces))
	add("Replaced by", "A newer link", address.Invitation.Route(), string(i.ReplacedBy))
	switch i.Outcome.Type {
	case "grant":
		add("Led to", "The credential", address.Grant.Route(), i.Outcome.ID)
	case "presentation":
		add("Led to", "What was shown", address.Check.Route(), i.Outcome.ID)
	}
	return related
}

func (p pages) cancelInvitationPage(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Cancel the invitation", views.CancelPage(i, kit.Form(c, nil)))
}

func (p pages) cancelInvitation(c *route.Call) error {
	i, err := p.Invitations.Cancel(c.Ctx, c.Actor, route.ID[id.Invitation](c, "invitation_id"), c.PostForm("reason"))
	return p.Finish(c, err, p.cancelInvitationPage, address.Invitation.For(i.ID), "The invitation is cancelled.")
}

func (p pages) resendInvitationPage(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	if err := i.Resendable(); err != nil {
		return p.Divert(c, address.Invitation.For(i.ID), err.Error())
	}
	return p.Show(c, "Send a new link", views.ResendPage(i, kit.Form(c, nil)))
}

func (p pages) resendInvitation(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	terms, err := invitationTerms(c, invitation.Channel(c.PostForm("channel")))
	if err == nil {
		i, err = p.Invitations.Resend(c.Ctx, c.Actor, i.ID, terms)
	}
	if err != nil {
		return kit.Reject(c, err, p.resendInvitationPage)
	}
	return p.afterInviting(c, i)
}
