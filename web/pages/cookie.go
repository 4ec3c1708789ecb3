package pages

import (
	"net/http"
	"strings"

	"github.com/gorilla/sessions"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/web/route"
)

// Each cookie holds one string, signed and encrypted.
type cookie struct {
	name   string
	maxAge int // seconds
}

var (
	sessionCookie = cookie{"laurel_session", int(account.SessionLife.Seconds())} // the token of a session row
	flashCookie   = cookie{"laurel_flash", 60}
	ssoCookie     = cookie{"laurel_sso", 30 * 60} // the sign-in that this browser left for a provider with
)

const cookieValue = "v"

func newCookieStore(a *app.App) *sessions.CookieStore {
	store := sessions.NewCookieStore(a.Master.Key("cookie-signing"), a.Master.Key("cookie-sealing"))
	store.Options = &sessions.Options{Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: a.Site.Secure()}
	store.MaxAge(sessionCookie.maxAge)
	return store
}

// readCookie gives "" for a cookie that is missing or not ours.
func (p *Pages) readCookie(c *route.Call, which cookie) string {
	session, _ := p.cookies.New(c.Request, which.name)
	value, _ := session.Values[cookieValue].(string)
	return value
}

// writeCookie removes the cookie when value is empty.
func (p *Pages) writeCookie(c *route.Call, which cookie, value string) error {
	session, options := sessions.NewSession(p.cookies, which.name), *p.cookies.Options
	if options.MaxAge = which.maxAge; value == "" {
		options.MaxAge = -1
	}
	session.Options, session.Values[cookieValue] = &options, value
	return p.cookies.Save(c.Request, c.Writer, session)
}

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
