package pages

import (
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) identify(c *route.Call) (account.Actor, error) {
	token := p.readCookie(c, sessionCookie)
	if token == "" {
		return account.Actor{}, fault.Unauthenticated("Sign in to carry on.")
	}
	return p.Accounts.Resume(c.Ctx, secret.Token(token))
}

// visitor sets the actor on a public route, if someone is signed in.
func (p *Pages) visitor(c *route.Call) (signedIn bool, err error) {
	c.Actor, err = p.identify(c)
	if fault.Is(err, fault.KindUnauthenticated) {
		return false, nil
	}
	return err == nil, err
}

// enter hands the browser a new session, ending any that it had, and sends it on.
func (p *Pages) enter(c *route.Call, session secret.Token, next, flash string) error {
	if earlier, err := p.identify(c); err == nil {
		if err := p.Accounts.EndSession(c.Ctx, earlier, earlier.Session); err != nil && !fault.Is(err, fault.KindNotFound) {
			return err
		}
	}
	if err := p.writeCookie(c, sessionCookie, string(session)); err != nil {
		return err
	}
	return p.redirect(c, localPath(next), flash)
}

// device names a browser on the account page: "Firefox on Android".
func device(c *route.Call) string {
	agent := c.Request.UserAgent()
	first := func(fallback string, pairs ...string) string {
		for i := 0; i < len(pairs); i += 2 {
			if strings.Contains(agent, pairs[i]) {
				return pairs[i+1]
			}
		}
		return fallback
	}
	return first("A browser", "Edg", "Edge", "Firefox/", "Firefox", "FxiOS", "Firefox", "Chrome/", "Chrome", "CriOS", "Chrome", "Safari/", "Safari") +
		first("", "Android", " on Android", "iPhone", " on iPhone", "iPad", " on iPad", "Windows", " on Windows", "Mac OS", " on Mac", "Linux", " on Linux")
}
