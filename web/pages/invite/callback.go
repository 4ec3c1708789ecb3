package invite

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// identityCallbackRoutes do what another site's invite page does with the API's POST /redeem/idv-callback.
func (p pages) identityCallbackRoutes() []route.Route {
	return []route.Route{
		route.Get(address.IdentityCallback, route.Public, p.orCheckOver(p.identityCallbackPage)),
		route.Post(address.IdentityCallback, route.Public, p.orCheckOver(p.endIdentityCheck)),
	}
}

// identityCallbackPage asks before it tries a mailed code, since scanners follow links.
// A provider's code comes by a redirect from its own sign-in, and is exchanged at once.
func (p pages) identityCallbackPage(c *route.Call) error {
	if c.Request.Method == http.MethodHead {
		return nil
	}
	check, err := p.Invitations.CheckingOf(c.Ctx, kit.LinkToken(c), c.Query("state"))
	if err != nil {
		return err
	}
	if check.Check == offer.OIDC {
		return p.endIdentityCheck(c)
	}
	return p.showInvite(c, check.Redemption, kit.Say(c, "Confirm that it is you"), views.ConfirmCode(check, c.Query("code")))
}

func (p pages) endIdentityCheck(c *route.Call) error {
	resume, err := p.Invitations.Callback(c.Ctx, kit.LinkToken(c), c.Request.FormValue("state"), c.Request.FormValue("code"))
	if err != nil {
		return err
	}
	return p.Redirect(c, resume, "")
}

func (p pages) forwardIdentityCheck(c *route.Call) error {
	check, err := p.Invitations.Checking(c.Ctx, c.Query("state"))
	if err != nil {
		return err
	}
	back := kit.ProviderCallback(c)
	if back.Refusal.Code != "" && check.Base() == string(p.Site) { // another site's page words a missing code itself
		provider, err := p.SSO.Provider(c.Ctx, check.Invitation.Org)
		if err != nil {
			return err
		}
		return p.SSO.Refused(provider, back.Refusal)
	}
	return p.Redirect(c, check.Callback(back.Code), "")
}
