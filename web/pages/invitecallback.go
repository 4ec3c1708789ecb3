package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/route"
)

// identityCallbackRoutes do what another site's invite page does with the API's POST /redeem/idv-callback.
func (p *Pages) identityCallbackRoutes() []route.Route {
	return []route.Route{
		route.Get(invitation.CallbackPath, route.Public, p.orCheckOver(p.identityCallbackPage)),
		route.Post(invitation.CallbackPath, route.Public, p.orCheckOver(p.endIdentityCheck)),
	}
}

// identityCallbackPage asks before it tries a mailed code, since scanners follow links.
// A provider's code comes by a redirect from its own sign-in, and is exchanged at once.
func (p *Pages) identityCallbackPage(c *route.Call) error {
	if c.Request.Method == http.MethodHead {
		return nil
	}
	check, err := p.Invitations.CheckingOf(c.Ctx, linkToken(c), c.Query("state"))
	if err != nil {
		return err
	}
	if check.Check == offer.OIDC {
		return p.endIdentityCheck(c)
	}
	return p.showInvite(c, check.Redemption, "Confirm that it is you", invite.ConfirmCode(check, c.Query("code")))
}

func (p *Pages) endIdentityCheck(c *route.Call) error {
	resume, err := p.Invitations.Callback(c.Ctx, linkToken(c), c.Request.FormValue("state"), c.Request.FormValue("code"))
	if err != nil {
		return err
	}
	return p.redirect(c, resume, "")
}
