package invitations

import (
	"cmp"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

const maxInvitationDays = int(invitation.MaxLife / (24 * time.Hour))

func (p pages) newInvitationRoutes() []route.Route {
	return []route.Route{
		route.Get(address.NewInvitation, route.Issuers, p.newInvitationPage),
		route.Post(address.NewInvitation, route.Issuers, p.createInvitation).Body(kit.FileForm),
	}
}

// chosenInvitation reads the kind and the type, as far as they have been chosen.
func (p pages) chosenInvitation(c *route.Call) (views.New, error) {
	var page views.New
	for _, kind := range views.Kinds {
		if kind.Name == c.Request.FormValue("kind") {
			page.Kind = kind
		}
	}
	var err error
	if value := c.Request.FormValue("type"); value != "" {
		page.Type, err = p.Grants.Issuable(c.Ctx, c.Actor, value)
	}
	return page, err
}

func (p pages) newInvitationPage(c *route.Call) error {
	page, err := p.chosenInvitation(c)
	if err != nil {
		return err
	}
	if page.Kind.Name == "" {
		return p.Show(c, "New invitation", views.PickKind(c.Actor.Holds(account.Admin)))
	}
	if page.Kind.Typed() && page.Type.ID == "" {
		types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
		if err != nil {
			return err
		}
		return p.Show(c, page.Kind.Title, views.PickType(c.Actor, page.Kind, types))
	}
	page.Provider, err = p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	page.Form = kit.Form(c, nil)
	return p.Show(c, page.Kind.Title, views.NewPage(page))
}

// invitationTerms reads how long a link lasts, and gives it the channel with the fallback that the form promises.
func invitationTerms(c *route.Call, channel invitation.Channel) (invitation.Terms, error) {
	days := kit.Number(c, "days")
	if days < 1 || days > maxInvitationDays {
		return invitation.Terms{}, fault.Field("days", "Enter a number of days from 1 to %d.", maxInvitationDays)
	}
	terms := invitation.Terms{Life: time.Duration(days) * 24 * time.Hour, Channels: []invitation.Preference{{Channel: cmp.Or(channel, invitation.Email)}}}
	if channel == invitation.Webhook {
		terms.Channels = append(terms.Channels, invitation.Preference{Channel: invitation.Email})
	}
	return terms, nil
}

func (p pages) createInvitation(c *route.Call) error {
	page, err := p.chosenInvitation(c)
	if err != nil {
		return err
	}
	if page.Kind.Name == "" || page.Kind.Typed() != (page.Type.ID != "") {
		return kit.Reject(c, fault.Invalid("Choose what the invitation is for."), p.newInvitationPage)
	}
	item := invitation.Item{Action: page.Kind.Action, Scope: invitation.ScopeEmail, Target: "recipient", Type: page.Type}
	if page.Kind.Typed() {
		item.Scope = invitation.ScopeType
		item.Target = page.Type.Value
		item.Details = &invitation.Details{Ask: c.PostFormArray("claims")}
	}
	if item.Action == invitation.ReceiveOffer {
		if err := p.AttachImage(c, page.Type); err != nil {
			return kit.Reject(c, err, p.newInvitationPage)
		}
		if err := p.RequireNoBar(c, page.Type, c.PostForm("email"), c.PostForm("name")); err != nil {
			return kit.Reject(c, err, p.newInvitationPage)
		}
		item.Details = &invitation.Details{Claims: kit.PostedClaims(c, page.Type), Facts: kit.PostedFacts(c)}
	}
	if check := c.PostForm("requireIdentityCheck"); check != "none" {
		item.Check = offer.IdentityCheck(check)
	}
	channel := invitation.Channel(c.PostForm("channel"))
	if page.Kind.Shared {
		item.Usage = invitation.MultiUse
		item.MaxRedemptions = kit.Number(c, "maxRedemptions")
		channel = invitation.OutOfBand
	} else {
		item.Recipient = invitation.To(c.PostForm("email"), c.PostForm("name"))
	}
	minted, err := p.mintInvitation(c, item, channel)
	if err != nil {
		return kit.Reject(c, err, p.newInvitationPage)
	}
	return p.afterInviting(c, minted.Invitation)
}

func (p pages) mintInvitation(c *route.Call, item invitation.Item, channel invitation.Channel) (invitation.Minted, error) {
	terms, err := invitationTerms(c, channel)
	if err != nil {
		return invitation.Minted{}, err
	}
	return p.Invitations.Create(c.Ctx, c.Actor, item, terms)
}

// afterInviting leads to the link where staff hand it over themselves, and otherwise to the invitation.
func (p pages) afterInviting(c *route.Call, i invitation.Invitation) error {
	switch i.Delivery {
	case invitation.Held:
		return p.unsealInvitation(c, i)
	case invitation.Undelivered:
		return p.Divert(c, address.Invitation.For(i.ID), "The invitation could not be sent.")
	case invitation.Queued, invitation.Sent, invitation.Arrived, invitation.Bounced, invitation.NotRequested:
	}
	return p.Redirect(c, address.Invitation.For(i.ID), "The invitation is on its way.")
}
