package settings

import (
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) ssoRoutes() []route.Route {
	return []route.Route{
		route.Get(address.SSO, route.Admins, p.ssoPage),
		route.Post(address.SSO, route.Admins, p.saveSSO),
		route.Get(address.SSORemove, route.Admins, p.removeSSOPage),
		route.Post(address.SSORemove, route.Admins, p.removeSSO),
		route.Post(address.SSOUnlink, route.Admins, p.unlinkSSO),
		route.Post(address.SSOOrigins, route.Admins, p.saveRedemptionOrigins),
	}
}

func (p pages) ssoPage(c *route.Call) error {
	provider, err := p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	origins, err := p.SSO.Origins(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.ShowSettings(c, "Single sign-on", manage.SSOPage(manage.SSO{
		Provider: provider, Callback: p.Site.URL(address.SSOCallback), SignInLink: p.Site.URL(address.OrgSSO.For(c.Actor.Org.Slug)),
		Form: kit.FormAt(c, address.SSO, kit.Values("name", provider.Name, "issuer", provider.Issuer, "client_id", provider.ClientID,
			"audience", provider.Audience, "may_join", strconv.FormatBool(provider.MayJoin), "subject_claim", provider.SubjectClaim,
			"trust_addresses", strconv.FormatBool(provider.TrustAddresses), "domains", strings.Join(provider.Domains, ", "))),
		SignIn:  p.SignInAgainFor(c, address.SSO),
		Origins: kit.FormAt(c, address.SSOOrigins, kit.Values("origins", strings.Join(origins, "\n"))),
		Unlink:  kit.FormAt(c, address.SSOUnlink, nil),
	}))
}

func (p pages) saveSSO(c *route.Call) error {
	err := p.SSO.SaveProvider(c.Ctx, c.Actor, sso.ProviderInput{
		Name: c.PostForm("name"), Issuer: c.PostForm("issuer"), ClientID: c.PostForm("client_id"), Secret: c.PostForm("client_secret"),
		Audience: c.PostForm("audience"), MayJoin: kit.Ticked(c, "may_join"), SubjectClaim: c.PostForm("subject_claim"),
		TrustAddresses: kit.Ticked(c, "trust_addresses"), Domains: strings.Fields(strings.NewReplacer(",", " ", ";", " ").Replace(c.PostForm("domains"))),
	})
	return p.Finish(c, err, p.ssoPage, address.SSO, "The provider answered, and is saved.")
}

func (p pages) removeSSOPage(c *route.Call) error {
	provider, err := p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	if !provider.Set() {
		return p.Redirect(c, address.SSO, "")
	}
	return p.Show(c, "Turn off single sign-on", manage.RemoveSSOPage(provider))
}

func (p pages) removeSSO(c *route.Call) error {
	return p.Finish(c, p.SSO.RemoveProvider(c.Ctx, c.Actor), p.ssoPage, address.SSO, "Single sign-on is off.")
}

func (p pages) unlinkSSO(c *route.Call) error {
	return p.Finish(c, p.SSO.Unlink(c.Ctx, c.Actor, c.PostForm("email")), p.ssoPage, address.SSO, "They are unlinked.")
}

func (p pages) saveRedemptionOrigins(c *route.Call) error {
	err := p.SSO.SaveOrigins(c.Ctx, c.Actor, strings.Fields(c.PostForm("origins")))
	return p.Finish(c, err, p.ssoPage, address.SSO, "The sites are saved.")
}
