package entry

import (
	"crypto/hmac"
	"net/url"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// ssoCookie remembers the sign-in that this browser left for a provider with.
var ssoCookie = kit.Cookie{Name: "laurel_sso", MaxAge: 30 * 60}

// maxNext is the longest address to return to that the cookie can hold.
const maxNext = 400

func (p pages) ssoRoutes() []route.Route {
	return []route.Route{
		route.Get(address.OrgSSO.Route(), route.Public, p.leaveForProvider),
		route.Get(address.SSOCallback, route.Public, p.returnFromProvider),
	}
}

func (p pages) leaveForProvider(c *route.Call) error {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	provider, err := p.SSO.Provider(c.Ctx, org.ID)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return p.Divert(c, address.SignIn+"?org="+org.Slug, ui.Words(c.Ctx, sso.ErrNoProvider))
	}
	state, next := string(secret.NewToken()), kit.LocalPath(c.Query("next"))
	if len(next) > maxNext {
		next = address.Home
	}
	if err := p.WriteCookie(c, ssoCookie, kit.Values("org", org.Slug, "state", state, "next", next).Encode()); err != nil {
		return err
	}
	return p.Redirect(c, p.SSO.Depart(provider, state), "")
}

// returnFromProvider ends a sign-in, or sends an identity check on to the site that began it.
func (p pages) returnFromProvider(c *route.Call) error {
	state, code := c.Query("state"), c.Query("code")
	if p.Invitations.TokenOf(state) != "" {
		return p.forwardIdentityCheck(c)
	}
	left, _ := url.ParseQuery(p.ReadCookie(c, ssoCookie)) // we encoded it
	if state == "" || !hmac.Equal([]byte(state), []byte(left.Get("state"))) {
		return p.failSSO(c, left, fault.Invalid("This sign-in was begun in another browser, or took too long. Try again."))
	}
	if err := p.WriteCookie(c, ssoCookie, ""); err != nil {
		return err
	}
	org, err := p.Accounts.OrgBySlug(c.Ctx, left.Get("org"))
	if err != nil {
		return err
	}
	session, err := p.SSO.SignIn(c.Ctx, org, state, code, kit.Device(c))
	if err != nil {
		return p.failSSO(c, left, err)
	}
	return p.Enter(c, session, left.Get("next"), "")
}

func (p pages) failSSO(c *route.Call, left url.Values, err error) error {
	if fault.As(err) == nil {
		return err
	}
	c.Status(route.Explain(err).Status)
	back := address.SignIn + "?" + kit.Values("org", left.Get("org"), "next", left.Get("next")).Encode()
	return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "You are not signed in"), views.NotSignedIn(fault.As(err).Message, back))
}
