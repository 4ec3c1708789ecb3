package holder

import (
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// newTokenCookie carries a new token across the 303, to be shown once.
var newTokenCookie = kit.Cookie{Name: "laurel_new_token", MaxAge: 60}

func (p pages) tokenRoutes() []route.Route {
	return []route.Route{
		route.Get(address.MyTokens, route.SignedIn, p.tokensPage),
		route.Post(address.MyTokens, route.SignedIn, p.createToken),
		route.Get(address.MyTokenRevoke.Route(), route.SignedIn, p.revokeTokenPage),
		route.Post(address.MyTokenRevoke.Route(), route.SignedIn, p.revokeToken),
	}
}

func (p pages) tokensPage(c *route.Call) error {
	page := views.Tokens{Actor: c.Actor, Site: p.Site, Form: kit.Form(c, nil), New: p.TakeCookie(c, newTokenCookie), SignIn: p.SignInAgainFor(c, address.MyTokens)}
	var err error
	page.Tokens, err = p.Accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}

	return p.Show(c, kit.Say(c, "API tokens"), views.TokensPage(page))
}

func (p pages) createToken(c *route.Call) error {
	scopes := slices.DeleteFunc(kit.Posted[account.TokenScope](c, "scopes"), func(s account.TokenScope) bool { return s == "" })
	token, err := p.Accounts.CreateToken(c.Ctx, c.Actor, account.TokenInput{Name: c.PostForm("name"), Scopes: scopes, Days: kit.Number(c, "days")})
	if err == nil {
		err = p.WriteCookie(c, newTokenCookie, string(token))
	}
	return p.Finish(c, err, p.tokensPage, address.MyTokens, "")
}

func (p pages) revokeTokenPage(c *route.Call) error {
	tokens, err := p.Accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	for _, token := range tokens {
		if token.ID == route.ID[account.TokenID](c, "token_id") {
			return p.Show(c, kit.Say(c, "Revoke a token"), views.RevokeToken(token))
		}
	}
	return fault.NotFound("There is no such token.")
}

func (p pages) revokeToken(c *route.Call) error {
	err := p.Accounts.RevokeToken(c.Ctx, c.Actor, route.ID[account.TokenID](c, "token_id"))
	return p.Finish(c, err, p.tokensPage, address.MyTokens, kit.Say(c, "The token is revoked."))
}
