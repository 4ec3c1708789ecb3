package entry

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) secondFactorRoutes() []route.Route {
	return []route.Route{
		route.Post(address.SignInChallenge, route.Public, p.challenge),
		route.Post(address.SignInPasskey, route.Public, p.signInByPasskey),
		route.Get(address.SecondStep, route.Public, p.whilePending(p.secondStepPage)),
		route.Post(address.SecondStep, route.Public, p.whilePending(p.giveCode)),
		route.Post(address.SecondStepPasskey, route.Public, p.whilePending(p.givePasskey)),
	}
}

func (p pages) challenge(c *route.Call) error {
	prompt, err := p.Factors.Challenge()
	if err != nil {
		return err
	}
	return c.OK(prompt)
}

func (p pages) signInByPasskey(c *route.Call) error {
	session, err := p.Factors.SignIn(c.Ctx, kit.PasskeyAnswer(c), kit.Device(c))
	if err != nil {
		return p.notSignedIn(c, err, p.signInPage)
	}
	return p.Enter(c, session, c.PostForm("next"), "")
}

// whilePending sends a browser that has no pending sign-in back to the start, or on if it is signed in.
func (p pages) whilePending(handle func(*route.Call, account.Pending) error) route.Handler {
	return func(c *route.Call) error {
		waiting, err := p.Pending(c)
		if err == nil {
			return handle(c, waiting)
		}
		if !fault.Is(err, fault.KindUnauthenticated) {
			return err
		}
		next := kit.LocalPath(c.Request.FormValue("next"))
		if _, err := p.Identify(c); err == nil {
			return p.Redirect(c, next, "")
		}
		return p.Divert(c, kit.SignInPath(next), kit.Say(c, "That took too long. Sign in again."))
	}
}

func (p pages) secondStepPage(c *route.Call, waiting account.Pending) error {
	has, err := p.Factors.Of(c.Ctx, waiting)
	if err != nil {
		return err
	}
	org, err := account.LoadOrg(c.Ctx, p.DB, waiting.Person.Org)
	if err != nil {
		return err
	}
	b, err := p.signInBrand(c, org)
	if err != nil {
		return err
	}
	return p.ShowPublic(c, b, kit.Say(c, "Confirm that it is you"), views.SecondStepPage(views.SecondStep{
		Email: waiting.Person.Email, Factors: has, Passkeys: p.Factors.OffersPasskeys() && len(has.Passkeys) > 0,
		Form: kit.Form(c, kit.Values("next", c.Query("next"))),
	}))
}

func (p pages) giveCode(c *route.Call, waiting account.Pending) error {
	return p.endSecondStep(c, waiting, p.Factors.GiveCode(c.Ctx, waiting, c.PostForm("code")))
}

func (p pages) givePasskey(c *route.Call, waiting account.Pending) error {
	return p.endSecondStep(c, waiting, p.Factors.GivePasskey(c.Ctx, waiting, kit.PasskeyAnswer(c)))
}

func (p pages) endSecondStep(c *route.Call, waiting account.Pending, err error) error {
	flash := ""
	if waiting.ResetsPassword() {
		flash = passwordReset(c)
	}
	return p.Finish(c, err, p.whilePending(p.secondStepPage), kit.LocalPath(c.PostForm("next")), flash)
}
