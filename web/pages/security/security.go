// Package security has the pages on which people manage their second factors.
package security

import (
	"cmp"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	views "github.com/laurel-portal/laurel/views/security"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// newCodesCookie carries new recovery codes across the 303, to be shown once.
var newCodesCookie = kit.Cookie{Name: "laurel_new_codes", MaxAge: 60}

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return []route.Route{
		route.Get(address.MySecurity, route.AddingFactor, p.overviewPage),
		route.Post(address.MyPasskeyPrompt, route.AddingFactor, p.passkeyPrompt),
		route.Post(address.MyPasskeys, route.AddingFactor, p.addPasskey),
		route.Get(address.MyAuthenticator, route.AddingFactor, p.authenticatorPage),
		route.Post(address.MyAuthenticator, route.AddingFactor, p.addAuthenticator),

		route.Get(address.MyPasskeyRemove.Route(), route.SignedIn, p.removePasskeyPage),
		route.Post(address.MyPasskeyRemove.Route(), route.SignedIn, p.removePasskey),
		route.Get(address.MyAuthenticatorRemove, route.SignedIn, p.removeAuthenticatorPage),
		route.Post(address.MyAuthenticatorRemove, route.SignedIn, p.removeAuthenticator),
		route.Get(address.MyRecoveryRenew, route.SignedIn, p.renewCodesPage),
		route.Post(address.MyRecoveryRenew, route.SignedIn, p.renewCodes),
	}
}

func (p pages) overviewPage(c *route.Call) error {
	if codes := p.TakeCookie(c, newCodesCookie); codes != "" {
		return p.Show(c, kit.Say(c, "Save your recovery codes"), views.CodesPage(strings.Split(codes, ",")))
	}
	has, err := p.Factors.Mine(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Second factor"), views.OverviewPage(views.Overview{
		Actor: c.Actor, Factors: has, Passkeys: p.Factors.OffersPasskeys(), SignIn: p.SignInAgainFor(c, address.MySecurity),
		Form: kit.Form(c, kit.Values("name", kit.DeviceName(c))),
	}))
}

// finish ends a form that may have made recovery codes.
func (p pages) finish(c *route.Call, codes []factor.RecoveryCode, err error, again route.Handler, flash string) error {
	if err == nil && len(codes) > 0 {
		err = p.WriteCookie(c, newCodesCookie, strings.Join(slice.Map(codes, func(code factor.RecoveryCode) string { return string(code) }), ","))
	}
	return p.Finish(c, err, again, address.MySecurity, flash)
}

func (p pages) passkeyPrompt(c *route.Call) error {
	prompt, err := p.Factors.BeginPasskey(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return c.OK(prompt)
}

func (p pages) addPasskey(c *route.Call) error {
	name := cmp.Or(strings.TrimSpace(c.PostForm("name")), kit.DeviceName(c)) // the device has made it by now, so a missing name must not lose it
	codes, err := p.Factors.AddPasskey(c.Ctx, c.Actor, name, kit.PasskeyAnswer(c))
	return p.finish(c, codes, err, p.overviewPage, kit.Say(c, "The passkey is added."))
}

func (p pages) authenticatorPage(c *route.Call) error {
	setup, err := p.Factors.BeginAuthenticator(c.Actor, factor.Ticket(c.PostForm("ticket")))
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Add an authenticator app"), views.AuthenticatorPage(setup, kit.Form(c, nil)))
}

func (p pages) addAuthenticator(c *route.Call) error {
	codes, err := p.Factors.AddAuthenticator(c.Ctx, c.Actor, factor.Ticket(c.PostForm("ticket")), c.PostForm("code"))
	return p.finish(c, codes, err, p.authenticatorPage, kit.Say(c, "The authenticator app is added."))
}

// changing returns the actor's factors for a page that confirms a change. It sends them to sign in first, if the change would.
func (p pages) changing(c *route.Call) (factor.Factors, error) {
	if err := p.Accounts.RequireRecent(c.Actor); err != nil {
		return factor.Factors{}, err
	}
	return p.Factors.Mine(c.Ctx, c.Actor)
}

func (p pages) removePasskeyPage(c *route.Call) error {
	has, err := p.changing(c)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(has.Passkeys, func(key factor.Passkey) bool { return key.ID == passkeyID(c) })
	if at < 0 {
		return fault.NotFound("There is no such passkey.")
	}
	return p.Show(c, kit.Say(c, "Remove the passkey"), views.RemovePasskeyPage(has.Passkeys[at], has))
}

func passkeyID(c *route.Call) factor.PasskeyID { return route.ID[factor.PasskeyID](c, "my_passkey_id") }

func (p pages) removePasskey(c *route.Call) error {
	return p.finish(c, nil, p.Factors.RemovePasskey(c.Ctx, c.Actor, passkeyID(c)), p.overviewPage, kit.Say(c, "The passkey is removed."))
}

func (p pages) removeAuthenticatorPage(c *route.Call) error {
	has, err := p.changing(c)
	if err != nil {
		return err
	}
	if !has.HasAuthenticator() {
		return p.Redirect(c, address.MySecurity, "")
	}
	return p.Show(c, kit.Say(c, "Remove the app"), views.RemoveAuthenticatorPage(has))
}

func (p pages) removeAuthenticator(c *route.Call) error {
	return p.finish(c, nil, p.Factors.RemoveAuthenticator(c.Ctx, c.Actor), p.overviewPage, kit.Say(c, "The authenticator app is removed."))
}

func (p pages) renewCodesPage(c *route.Call) error {
	if _, err := p.changing(c); err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Make new codes"), views.RenewCodesPage())
}

func (p pages) renewCodes(c *route.Call) error {
	codes, err := p.Factors.RenewRecoveryCodes(c.Ctx, c.Actor)
	return p.finish(c, codes, err, p.overviewPage, "")
}
