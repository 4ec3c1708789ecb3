package pages

import (
	"crypto/hmac"
	"net/url"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) ssoRoutes() []route.Route {
	return []route.Route{
		route.Get("/o/:slug/sso", route.Public, p.leaveForProvider),
		route.Get(sso.CallbackPath, route.Public, p.returnFromProvider),
		route.Get(manage.SSOPath, route.Admins, p.ssoPage),
		route.Post(manage.SSOPath, route.Admins, p.saveSSO),
		route.Get(manage.SSOPath+"/remove", route.Admins, p.removeSSOPage),
		route.Post(manage.SSOPath+"/remove", route.Admins, p.removeSSO),
		route.Post(manage.SSOPath+"/unlink", route.Admins, p.unlinkSSO),
		route.Post(manage.SSOPath+"/origins", route.Admins, p.saveRedemptionOrigins),
	}
}

// providerName is "" for an organisation without single sign-on, and for none.
func (p *Pages) providerName(c *route.Call, org account.Org) (string, error) {
	if org.ID == "" {
		return "", nil
	}
	provider, err := p.SSO.Provider(c.Ctx, org.ID)
	return provider.Name, err
}

func (p *Pages) leaveForProvider(c *route.Call) error {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	provider, err := p.SSO.Provider(c.Ctx, org.ID)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return p.divert(c, "/sign-in?org="+org.Slug, sso.ErrNoProvider.Message.In(message.LanguageOf(c.Ctx)))
	}
	state, next := string(secret.NewToken()), localPath(c.Query("next"))
	if len(next) > maxFlash { // more than the cookie could hold
		next = "/"
	}
	if err := p.writeCookie(c, ssoCookie, values("org", org.Slug, "state", state, "next", next).Encode()); err != nil {
		return err
	}
	return p.redirect(c, p.SSO.Depart(provider, state), "")
}

// returnFromProvider ends a sign-in, or sends an identity check on to the site that began it.
func (p *Pages) returnFromProvider(c *route.Call) error {
	state, code := c.Query("state"), c.Query("code")
	if p.Invitations.TokenOf(state) != "" {
		return p.orCheckOver(p.forwardIdentityCheck)(c)
	}
	left, _ := url.ParseQuery(p.readCookie(c, ssoCookie)) // we encoded it
	if state == "" || !hmac.Equal([]byte(state), []byte(left.Get("state"))) {
		return p.failSSO(c, left, fault.Invalid("This sign-in was begun in another browser, or took too long. Try again."))
	}
	if err := p.writeCookie(c, ssoCookie, ""); err != nil {
		return err
	}
	org, err := p.Accounts.OrgBySlug(c.Ctx, left.Get("org"))
	if err != nil {
		return err
	}
	session, err := p.SSO.SignIn(c.Ctx, org, state, code, device(c))
	if err != nil {
		return p.failSSO(c, left, err)
	}
	return p.enter(c, session, left.Get("next"), "")
}

func (p *Pages) failSSO(c *route.Call, left url.Values, err error) error {
	if fault.As(err) == nil {
		return err
	}
	c.Status(route.Explain(err).Status)
	back := "/sign-in?" + values("org", left.Get("org"), "next", left.Get("next")).Encode()
	return p.showPublic(c, brand{}, "You are not signed in", entry.NotSignedIn(fault.As(err).Message.In(message.LanguageOf(c.Ctx)), back))
}

func (p *Pages) forwardIdentityCheck(c *route.Call) error {
	check, err := p.Invitations.Checking(c.Ctx, c.Query("state"))
	if err != nil {
		return err
	}
	return p.redirect(c, check.Callback(c.Query("code")), "")
}

func (p *Pages) ssoPage(c *route.Call) error {
	provider, err := p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	origins, err := p.SSO.Origins(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.showSettings(c, "Single sign-on", manage.SSOPage(manage.SSO{
		Provider: provider, Callback: p.Site.URL(sso.CallbackPath), SignInLink: p.Site.URL(c.Actor.Org.Path() + "/sso"),
		Form: formAt(c, manage.SSOPath, values("name", provider.Name, "issuer", provider.Issuer, "client_id", provider.ClientID,
			"audience", provider.Audience, "may_join", strconv.FormatBool(provider.MayJoin))),
		Origins: formAt(c, manage.SSOPath+"/origins", values("origins", strings.Join(origins, "\n"))),
		Unlink:  formAt(c, manage.SSOPath+"/unlink", nil),
	}))
}

func (p *Pages) saveSSO(c *route.Call) error {
	err := p.SSO.SaveProvider(c.Ctx, c.Actor, sso.ProviderInput{
		Name: c.PostForm("name"), Issuer: c.PostForm("issuer"), ClientID: c.PostForm("client_id"), Secret: c.PostForm("client_secret"),
		Audience: c.PostForm("audience"), MayJoin: ticked(c, "may_join"),
	})
	return p.finish(c, err, p.ssoPage, manage.SSOPath, "The provider answered, and is saved.")
}

func (p *Pages) removeSSOPage(c *route.Call) error {
	provider, err := p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return p.redirect(c, manage.SSOPath, "")
	}
	return p.show(c, "Turn off single sign-on", manage.RemoveSSOPage(provider))
}

func (p *Pages) removeSSO(c *route.Call) error {
	return p.finish(c, p.SSO.RemoveProvider(c.Ctx, c.Actor), p.ssoPage, manage.SSOPath, "Single sign-on is off.")
}

func (p *Pages) unlinkSSO(c *route.Call) error {
	return p.finish(c, p.SSO.Unlink(c.Ctx, c.Actor, c.PostForm("email")), p.ssoPage, manage.SSOPath, "They are unlinked.")
}

func (p *Pages) saveRedemptionOrigins(c *route.Call) error {
	err := p.SSO.SaveOrigins(c.Ctx, c.Actor, strings.Fields(c.PostForm("origins")))
	return p.finish(c, err, p.ssoPage, manage.SSOPath, "The sites are saved.")
}
