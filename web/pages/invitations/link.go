package invitations

import (
	"cmp"
	"crypto/hmac"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
	views "github.com/laurel-portal/laurel/views/invitations"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) invitationLinkRoutes() []route.Route {
	return []route.Route{
		route.Get(address.HeldLinks, route.Issuers, p.heldLinksPage),
		route.Post(address.HeldLinks, route.Issuers, p.downloadHeldLinks),
		route.Post(address.InvitationLink.Route(), route.Issuers, p.revealInvitation),
		route.Get(address.InvitationLink.Route(), route.Issuers, p.invitationLinkPage),
		route.Get(address.InvitationPoster.Route(), route.Issuers, p.invitationPosterPage),
	}
}

func heldLinksOf(c *route.Call) invitation.Holding {
	return invitation.Holding{Batch: route.AsID[id.Batch](c.Request.FormValue("batch"))}
}

func (p pages) heldLinksPage(c *route.Call) error {
	held, err := p.Invitations.CountHeld(c.Ctx, c.Actor, heldLinksOf(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Links to hand over", views.DownloadPage(held, string(heldLinksOf(c).Batch)))
}

func (p pages) downloadHeldLinks(c *route.Call) error {
	minted, err := p.Invitations.Download(c.Ctx, c.Actor, heldLinksOf(c))
	if err != nil {
		return err
	}
	if len(minted) == 0 {
		return p.Redirect(c, address.HeldLinks, "")
	}
	c.Download("invitation-links.csv", "text/csv; charset=utf-8")
	file := sheet.NewWriter(c.Writer)
	if err := file.Write("name", "address", "credential", "link", "expires"); err != nil {
		return err
	}
	for _, m := range minted {
		to := m.Email
		if recipient := m.Recipient(); len(recipient) > 0 {
			to = recipient[0].Address
		}
		expires := m.ExpiresAt.In(c.Actor.Org.Location()).Format(time.DateOnly)
		if err := file.Write(m.RecipientName, cmp.Or(m.Channel().Address, to), m.TypeLabel, p.Invitations.Landing(m), expires); err != nil {
			return err
		}
	}
	return file.Flush()
}

func (p pages) revealInvitation(c *route.Call) error {
	i, err := p.changeableInvitation(c)
	if err != nil {
		return err
	}
	return p.unsealInvitation(c, i)
}

var errLinkShown = fault.Conflict("This link is shown only once. To get another, open the invitation and send it again.")

func (p pages) unsealInvitation(c *route.Call, i invitation.Invitation) error {
	minted, err := p.Invitations.Download(c.Ctx, c.Actor, invitation.Holding{Invitation: i.ID})
	if err != nil {
		return err
	}
	if len(minted) == 0 {
		return errLinkShown
	}
	return p.Redirect(c, views.Handed{Minted: minted[0]}.PathTo(address.InvitationLink), "")
}

// handedInvitation is the route's invitation, for staff who bring its token.
func (p pages) handedInvitation(c *route.Call) (views.Handed, error) {
	var page views.Handed
	var err error
	page.Invitation, err = p.changeableInvitation(c)
	if err != nil {
		return page, err
	}
	page.Token = kit.LinkToken(c)
	if !hmac.Equal(page.Token.Hash(), page.TokenHash) {
		return page, errLinkShown
	}
	page.Link = p.Invitations.Landing(page.Minted)
	return page, nil
}

func (p pages) invitationLinkPage(c *route.Call) error {
	page, err := p.handedInvitation(c)
	if err != nil {
		return err
	}
	return p.Show(c, "The link is ready", views.LinkPage(page))
}

func (p pages) invitationPosterPage(c *route.Call) error {
	page, err := p.handedInvitation(c)
	if err != nil {
		return err
	}
	b, err := p.BrandOf(c, c.Actor.Org)
	if err != nil {
		return err
	}
	title, _ := page.Words()
	page.Issuer = b.Profile.Name
	return p.Write(c, c.Actor.Org, views.Poster(ui.Frame{Title: title, Org: b.Profile.Name, Colour: b.Profile.Colour}, page))
}
