package entry

import (
	"cmp"
	"errors"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// signInBody bounds the memory of a crowd that waits to have its passwords checked.
const signInBody = 16 << 10

func (p pages) signInRoutes() []route.Route {
	return []route.Route{
		route.Get(address.SignIn, route.Public, p.signInPage),
		route.Post(address.SignIn, route.Public, p.signIn).Body(signInBody),
		route.Post(address.SignInLink, route.Public, p.mailLink(account.LinkSignIn, p.signInPage)),
		route.Get(address.SignInReset, route.Public, p.resetPage),
		route.Post(address.SignInReset, route.Public, p.mailLink(account.LinkReset, p.resetPage)),
		route.Get(address.SignInSent, route.Public, p.linkSentPage),
		route.Get(address.SignInConfirm, route.Public, p.linkPage),
		route.Post(address.SignInConfirm, route.Public, p.useLink),
		route.Post(address.SignOut, route.Public, p.signOut),
	}
}

// profileCookie keeps the look of the profile whose page led to signing in.
var profileCookie = kit.Cookie{Name: "laurel_profile", MaxAge: 3600}

func (p pages) signInProfile(c *route.Call) id.Profile {
	return id.Profile(cmp.Or(c.Query("profile"), p.ReadCookie(c, profileCookie)))
}

func (p pages) signInBrand(c *route.Call, org account.Org) (kit.Brand, error) {
	profile, err := account.ProfileOrDefault(c.Ctx, p.DB, org.ID, p.signInProfile(c))
	if err == nil && string(profile.ID) == c.Query("profile") {
		err = p.WriteCookie(c, profileCookie, string(profile.ID))
	}
	return kit.Brand{Org: org, Profile: profile}, err
}

// entryBrand is the organisation that the "org" parameter names, or the only one there is, or none.
func (p pages) entryBrand(c *route.Call) (kit.Brand, error) {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Request.FormValue("org"))
	if fault.Is(err, fault.KindNotFound) {
		org, _, err = p.Accounts.SoleOrg(c.Ctx)
	}
	if err != nil {
		return kit.Brand{}, err
	}
	if org.ID == "" {
		return kit.Brand{}, nil
	}
	return p.signInBrand(c, org)
}

func (p pages) signInPage(c *route.Call) error { return p.showSignIn(c, nil) }

func (p pages) showSignIn(c *route.Call, choices []account.Org) error {
	needed, err := p.Accounts.NeedsSetup(c.Ctx)
	if err != nil {
		return err
	}
	if needed {
		return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Not set up yet"), views.NotSetUp())
	}
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	var present account.Actor
	if c.Query("again") != "" {
		present, _ = p.Identify(c) // if they are not signed in after all, it is an ordinary sign-in
	}
	page := views.SignIn{
		Form: kit.Form(c, kit.Values("next", c.Query("next"), "org", c.Query("org"), "email", present.Email)),
		Org:  b.Org, Choices: choices, Again: present.Person != "", Passkeys: p.Factors.OffersPasskeys(),
	}
	page.Provider, err = p.ProviderName(c, b.Org)
	if err != nil {
		return err
	}
	if p.Demo != nil {
		page.Personas = p.Demo.Personas
	}
	return p.ShowPublic(c, b, kit.Say(c, "Sign in"), views.SignInPage(page))
}

func (p pages) signIn(c *route.Call) error {
	in := account.Credentials{Email: c.PostForm("email"), Password: c.PostForm("password"), Org: c.PostForm("org")}
	session, choices, err := p.Accounts.SignIn(c.Ctx, in, kit.Device(c))
	if err != nil {
		return p.notSignedIn(c, err, p.signInPage)
	}
	if len(choices) > 0 {
		return p.showSignIn(c, choices)
	}
	return p.Enter(c, session, c.PostForm("next"), "")
}

// notSignedIn is kit.Reject that leads staff who must use single sign-on to its button.
func (p pages) notSignedIn(c *route.Call, err error, again route.Handler) error {
	required, isRequired := errors.AsType[account.SSORequired](err)
	if !isRequired {
		return kit.Reject(c, err, again)
	}
	to := address.SignIn + "?" + kit.Values("org", required.Org.Slug, "next", kit.LocalPath(c.PostForm("next"))).Encode()
	return p.Divert(c, to, ui.Words(c.Ctx, fault.As(err)))
}

func (p pages) signOut(c *route.Call) error {
	if err := p.Exit(c); err != nil {
		return err
	}
	return p.Redirect(c, address.SignIn, kit.Say(c, "You have signed out."))
}
