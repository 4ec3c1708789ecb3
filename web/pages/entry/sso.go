package entry

import (
	"crypto/hmac"
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/manage"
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
		route.Get(address.SSOTest, route.Admins, p.leaveForTest),
		route.Get(address.SSOCallback, route.Public, p.returnFromProvider),
	}
}

func (p pages) leaveForProvider(c *route.Call) error {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	next := kit.LocalPath(c.Query("next"))
	if len(next) > maxNext {
		next = address.Home
	}
	return p.leave(c, org, kit.Values("next", next), address.SignIn+"?org="+org.Slug)
}

func (p pages) leaveForTest(c *route.Call) error {
	return p.leave(c, c.Actor.Org, kit.Values("test", "true"), address.SSO)
}

// leave sends the browser to the provider, and remembers why. If there is none, it goes back.
func (p pages) leave(c *route.Call, org account.Org, why url.Values, back string) error {
	provider, err := p.SSO.Provider(c.Ctx, org.ID)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return p.Divert(c, back, ui.Words(c.Ctx, sso.ErrNoProvider))
	}
	state := string(secret.NewToken())
	why.Set("org", org.Slug)
	why.Set("state", state)
	if err := p.WriteCookie(c, ssoCookie, why.Encode()); err != nil {
		return err
	}
	return p.Redirect(c, p.SSO.Depart(provider, state), "")
}

// returnFromProvider ends a sign-in or its test, or sends an identity check on to the site that began it.
func (p pages) returnFromProvider(c *route.Call) error {
	back := kit.ProviderCallback(c)
	state := back.State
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
	if left.Has("test") {
		return p.showTrial(c, back)
	}
	org, err := p.Accounts.OrgBySlug(c.Ctx, left.Get("org"))
	if err != nil {
		return err
	}
	session, err := p.SSO.SignIn(c.Ctx, org, back, kit.Device(c))
	if err != nil {
		return p.failSSO(c, left, err)
	}
	return p.Enter(c, session, left.Get("next"), "")
}

func (p pages) showTrial(c *route.Call, back sso.Callback) error {
	signedIn, err := p.Visitor(c)
	if err != nil {
		return err
	}
	if !signedIn {
		return p.Redirect(c, kit.SignInPath(address.SSO), "")
	}
	trial, err := p.SSO.Try(c.Ctx, c.Actor, back)
	if err != nil {
		return err
	}
	return p.Show(c, "Test sign-in", manage.SSOTrialPage(trial))
}

func (p pages) failSSO(c *route.Call, left url.Values, err error) error {
	if fault.As(err) == nil {
		return err
	}
	refusal := route.Explain(err)
	c.Status(refusal.Status)
	c.SetRetryAfter(refusal)
	back := address.SignIn + "?" + kit.Values("org", left.Get("org"), "next", left.Get("next")).Encode()
	return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "You are not signed in"), views.NotSignedIn(fault.As(err).Message, back))
}
