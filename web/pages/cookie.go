package pages

import (
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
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
	warningCookie = cookie{"laurel_warning", 60}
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

// takeCookie reads and removes a cookie that carries something across one redirect.
func (p *Pages) takeCookie(c *route.Call, which cookie) string {
	value := p.readCookie(c, which)
	if value != "" {
		_ = p.writeCookie(c, which, "") // it lapses within a minute anyway
	}
	return value
}

// writeCookie removes the cookie when value is empty.
func (p *Pages) writeCookie(c *route.Call, which cookie, value string) error {
	session, options := sessions.NewSession(p.cookies, which.name), *p.cookies.Options
	options.MaxAge = which.maxAge
	if value == "" {
		options.MaxAge = -1
	}
	session.Options, session.Values[cookieValue] = &options, value
	return p.cookies.Save(c.Request, c.Writer, session)
}
