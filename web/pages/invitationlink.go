package pages

import (
	"cmp"
	"crypto/hmac"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) invitationLinkRoutes() []route.Route {
	const one = invitations.Path + "/:invitation_id"
	return []route.Route{
		route.Get(invitations.Path+"/links", route.Issuers, p.heldLinksPage),
		route.Post(invitations.Path+"/links", route.Issuers, p.downloadHeldLinks),
		route.Post(one+"/link", route.Issuers, p.revealInvitation),
		route.Get(one+"/link", route.Issuers, p.invitationLinkPage),
		route.Get(one+"/poster", route.Issuers, p.invitationPosterPage),
	}
}

func heldLinksOf(c *route.Call) invitation.Holding {
	return invitation.Holding{Batch: route.AsID[id.Batch](c.Request.FormValue("batch"))}
}

func (p *Pages) heldLinksPage(c *route.Call) error {
	held, err := p.Invitations.CountHeld(c.Ctx, c.Actor, heldLinksOf(c))
	if err != nil {
		return err
	}
	return p.show(c, "Links to hand over", invitations.DownloadPage(held, string(heldLinksOf(c).Batch)))
}

func (p *Pages) downloadHeldLinks(c *route.Call) error {
	minted, err := p.Invitations.Download(c.Ctx, c.Actor, heldLinksOf(c))
	if err != nil {
		return err
	}
	if len(minted) == 0 {
		return p.redirect(c, invitations.Path+"/links", "")
	}
	c.Download("invitation-links.csv", "text/csv; charset=utf-8")
	file := sheet.NewWriter(c.Writer)
	if err := file.Write("name", "address", "credential", "link", "expires"); err != nil {
		return err
	}
	for _, m := range minted {
		address := m.Email
		if recipient := m.Recipient(); len(recipient) > 0 {
			address = recipient[0].Address
		}
		expires := m.ExpiresAt.In(c.Actor.Org.Location()).Format(time.DateOnly)
		if err := file.Write(m.RecipientName, cmp.Or(m.Channel().Address, address), m.TypeLabel, p.Invitations.Landing(m), expires); err != nil {
			return err
		}
	}
	return file.Flush()
}

func (p *Pages) revealInvitation(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	return p.unsealInvitation(c, i)
}

var errLinkShown = fault.Conflict("This link is shown only once. To get another, open the invitation and send it again.")

func (p *Pages) unsealInvitation(c *route.Call, i invitation.Invitation) error {
	minted, err := p.Invitations.Download(c.Ctx, c.Actor, invitation.Holding{Invitation: i.ID})
	if err != nil {
		return err
	}
	if len(minted) == 0 {
		return errLinkShown
	}
	return p.redirect(c, invitations.Handed{Minted: minted[0]}.PathTo("link"), "")
}

// handedInvitation is the route's invitation, for staff who bring its token.
func (p *Pages) handedInvitation(c *route.Call) (page invitations.Handed, err error) {
	page.Invitation, err = p.changeableInvitation(c)
	if err != nil {
		return page, err
	}
	page.Token = linkToken(c)
	if !hmac.Equal(page.Token.Hash(), page.TokenHash) {
		return page, errLinkShown
	}
	page.Link = p.Invitations.Landing(page.Minted)
	return page, nil
}

func (p *Pages) invitationLinkPage(c *route.Call) error {
	page, err := p.handedInvitation(c)
	if err != nil {
		return err
	}
	return p.show(c, "The link is ready", invitations.LinkPage(page))
}

func (p *Pages) invitationPosterPage(c *route.Call) error {
	page, err := p.handedInvitation(c)
	if err != nil {
		return err
	}
	b, err := p.brandOf(c, c.Actor.Org)
	if err != nil {
		return err
	}
	title, _ := page.Words()
	page.Issuer = b.profile.Name
	return p.write(c, c.Actor.Org, invitations.Poster(ui.Frame{Title: title, Org: b.profile.Name, Colour: b.profile.Colour}, page))
}
