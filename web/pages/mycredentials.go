package pages

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/views/proof"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) myCredentialRoutes() []route.Route {
	return []route.Route{
		route.Get("/my/credentials", route.SignedIn, p.myCredentials),
		route.Get("/my/credentials/:my_grant_id", route.SignedIn, p.myCredential),
		route.Post("/my/credentials/:my_grant_id/wallet", route.SignedIn, p.addToWallet),
		route.Post("/my/credentials/:my_grant_id/page", route.SignedIn, p.sharePublicPage),
		route.Get("/my/credentials/:my_grant_id/page/off", route.SignedIn, p.confirmPublicPageOff),
		route.Post("/my/credentials/:my_grant_id/page/off", route.SignedIn, p.turnPublicPageOff),
	}
}

func (p *Pages) myCredentials(c *route.Call) (err error) {
	page := holder.Credentials{Actor: c.Actor}
	page.Grants, err = p.Grants.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	page.Profiles, err = p.Offers.ProfilesOf(c.Ctx, c.Actor.Org.ID, page.Grants...)
	if err != nil {
		return err
	}
	if !isStaff(c.Actor) {
		page.Demo = p.demo != nil
		page.Todos, err = p.todos(c)
		if err != nil {
			return err
		}
	}
	return p.show(c, "My credentials", holder.CredentialsPage(page))
}

func (p *Pages) myCredential(c *route.Call) error {
	g, err := p.Grants.MyGrant(c.Ctx, c.Actor, route.ID[id.Grant](c, "my_grant_id"))
	if err != nil {
		return err
	}
	profiles, err := p.Offers.ProfilesOf(c.Ctx, g.Org, g)
	if err != nil {
		return err
	}
	page := holder.Credential{Actor: c.Actor, Grant: g, Profile: profiles[g.ID]}
	page.Copies, err = p.Issuance.Copies(c.Ctx, g.ID)
	if err != nil {
		return err
	}
	public, err := p.Verifier.MyPage(c.Ctx, c.Actor, g.ID)
	if err != nil {
		return err
	}
	page.Sharing = proof.Sharing{Org: c.Actor.Org, Grant: g, Profile: page.Profile}
	saved := url.Values{}
	if public != nil {
		page.Sharing.Link, saved["claims"] = p.Verifier.Link(*public), public.Claims
	}
	page.Sharing.Form = formAt(c, proof.SharePath(g.ID), saved)
	return p.show(c, g.Type.Label, holder.CredentialPage(page))
}

func (p *Pages) addToWallet(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	minted, err := p.Invitations.ForHolder(c.Ctx, c.Actor, grant)
	return p.finish(c, err, p.myCredential, invitation.Path+"?t="+string(minted.Token), "")
}

func (p *Pages) sharePublicPage(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	_, err := p.Verifier.Share(c.Ctx, c.Actor, grant, c.PostFormArray("claims"))
	return p.finish(c, err, p.myCredential, "/my/credentials/"+string(grant), "Your public page is on, with the details you chose.")
}

func (p *Pages) confirmPublicPageOff(c *route.Call) error {
	g, err := p.Grants.MyGrant(c.Ctx, c.Actor, route.ID[id.Grant](c, "my_grant_id"))
	if err != nil {
		return err
	}
	return p.show(c, "Turn off the public page", proof.ConfirmOff(g))
}

func (p *Pages) turnPublicPageOff(c *route.Call) error {
	grant := route.ID[id.Grant](c, "my_grant_id")
	return p.finish(c, p.Verifier.Unshare(c.Ctx, c.Actor, grant), p.myCredential, "/my/credentials/"+string(grant), "Your public page is off.")
}
