package pages

import (
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/route"
)

const tokensPath = "/my/tokens"

// newTokenCookie carries a new token across the 303, to be shown once.
var newTokenCookie = cookie{"laurel_new_token", 60}

func (p *Pages) tokenRoutes() []route.Route {
	return []route.Route{
		route.Get(tokensPath, route.SignedIn, p.tokensPage),
		route.Post(tokensPath, route.SignedIn, p.createToken),
		route.Get(tokensPath+"/:token_id/revoke", route.SignedIn, p.revokeTokenPage),
		route.Post(tokensPath+"/:token_id/revoke", route.SignedIn, p.revokeToken),
	}
}

func (p *Pages) tokensPage(c *route.Call) (err error) {
	page := holder.Tokens{Actor: c.Actor, Site: p.Site, Form: form(c, nil), New: p.takeCookie(c, newTokenCookie)}
	page.Tokens, err = p.Accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}

	return p.show(c, "API tokens", holder.TokensPage(page))
}

func (p *Pages) createToken(c *route.Call) error {
	scopes := slices.DeleteFunc(posted[account.TokenScope](c, "scopes"), func(s account.TokenScope) bool { return s == "" })
	token, err := p.Accounts.CreateToken(c.Ctx, c.Actor, account.TokenInput{Name: c.PostForm("name"), Scopes: scopes, Days: number(c, "days")})
	if err == nil {
		err = p.writeCookie(c, newTokenCookie, string(token))
	}
	return p.finish(c, err, p.tokensPage, tokensPath, "")
}

func (p *Pages) revokeTokenPage(c *route.Call) error {
	tokens, err := p.Accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	for _, token := range tokens {
		if token.ID == route.ID[account.TokenID](c, "token_id") {
			return p.show(c, "Revoke a token", holder.RevokeToken(token))
		}
	}
	return fault.NotFound("There is no such token.")
}

func (p *Pages) revokeToken(c *route.Call) error {
	err := p.Accounts.RevokeToken(c.Ctx, c.Actor, route.ID[account.TokenID](c, "token_id"))
	return p.finish(c, err, p.tokensPage, tokensPath, "The token is revoked.")
}
