package holder

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/views/proof"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) myCredentialRoutes() []route.Route {
	return append(p.GrantFiles(address.MyCredential.Route(), route.SignedIn, p.myGrant),
		route.Get(address.MyCredentialLinkedIn.Route(), route.SignedIn, p.addToLinkedIn),
		route.Get(address.MyCredentials, route.SignedIn, p.myCredentials),
		route.Get(address.MyCredential.Route(), route.SignedIn, p.myCredential),
		route.Post(address.MyCredentialWallet.Route(), route.SignedIn, p.addToWallet),
		route.Post(address.MyCredentialShare.Route(), route.SignedIn, p.sharePublicPage),
		route.Get(address.MyCredentialUnshare.Route(), route.SignedIn, p.confirmPublicPageOff),
		route.Post(address.MyCredentialUnshare.Route(), route.SignedIn, p.turnPublicPageOff),
	)
}

func (p pages) myGrant(c *route.Call) (grant.Grant, error) {
	return p.Grants.MyGrant(c.Ctx, c.Actor, route.ID[id.Grant](c, "my_grant_id"))
}

func (p pages) addToLinkedIn(c *route.Call) error {
	g, err := p.myGrant(c)
	if err != nil {
		return err
	}
	link, err := p.Certificates.Link(c.Ctx, c.Actor.Source(), g)
	if err != nil {
		return err
	}
	return p.Redirect(c, proof.LinkedIn(g, link), "")
}

func (p pages) myCredentials(c *route.Call) error {
	page := views.Credentials{Actor: c.Actor}
	var err error
	page.Grants, err = p.Grants.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	page.Readiness, err = p.Teams.Readiness(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	if !c.Actor.HasStaffPages() {
		page.Demo = p.Demo != nil
		page.Managed, err = p.TeamStanding(c)
		if err != nil {
			return err
		}
		page.Todos, err = p.Todos(c)
		if err != nil {
			return err
		}
	}
	return p.Show(c, kit.Say(c, "My credentials"), views.CredentialsPage(page))
}

func (p pages) myCredential(c *route.Call) error {
	g, err := p.myGrant(c)
	if err != nil {
		return err
	}
	page := views.Credential{Actor: c.Actor, Grant: g, BadgeLink: p.Badges.Link(g)}
	standing, err := p.standingOf(c, g.Type.Value)
	if err != nil {
		return err
	}
	page.Pending = standing.Pending
	page.Copies, err = p.Issuance.Copies(c.Ctx, g.ID)
	if err != nil {
		return err
	}
	public, err := p.Verifier.MyPage(c.Ctx, c.Actor, g.ID)
	if err != nil {
		return err
	}
	page.Sharing = proof.Sharing{Grant: g}
	saved := url.Values{}
	if public != nil {
		page.Sharing.Link, saved["claims"] = p.Verifier.Link(*public), public.Claims
	}
	page.Sharing.Form = kit.FormAt(c, address.MyCredentialShare.For(g.ID), saved)
	return p.Show(c, g.Type.Label, views.CredentialPage(page))
}

func (p pages) addToWallet(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	minted, err := p.Invitations.ForHolder(c.Ctx, c.Actor, grant)
	return p.Finish(c, err, p.myCredential, address.Invite+"?t="+string(minted.Token), "")
}

func (p pages) sharePublicPage(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	_, err := p.Verifier.Share(c.Ctx, c.Actor, grant, c.PostFormArray("claims"))
	return p.Finish(c, err, p.myCredential, address.MyCredential.For(grant), kit.Say(c, "Your public page is on, with the details you chose."))
}

func (p pages) confirmPublicPageOff(c *route.Call) error {
	g, err := p.myGrant(c)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Turn off the public page"), proof.ConfirmOff(g))
}

func (p pages) turnPublicPageOff(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	return p.Finish(c, p.Verifier.Unshare(c.Ctx, c.Actor, grant), p.myCredential, address.MyCredential.For(grant), kit.Say(c, "Your public page is off."))
}
