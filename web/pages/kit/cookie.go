package kit

import (
	"fmt"
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/web/route"
)

// Cookie holds one string, signed and encrypted.
type Cookie struct {
	Name   string
	MaxAge int // seconds
}

var (
	sessionCookie = Cookie{Name: "laurel_session", MaxAge: int(account.SessionLife.Seconds())} // the token of a session row
	flashCookie   = Cookie{Name: "laurel_flash", MaxAge: 60}
	warningCookie = Cookie{Name: "laurel_warning", MaxAge: 60}
)

const cookieValue = "v"

func newCookieStore(a *app.App) *sessions.CookieStore {
	store := sessions.NewCookieStore(a.Master.Key("cookie-signing"), a.Master.Key("cookie-sealing"))
	store.Options = &sessions.Options{Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: a.Site.Secure()}
	store.MaxAge(sessionCookie.MaxAge)
	return store
}

// ReadCookie gives "" for a cookie that is missing or not ours.
func (k *Kit) ReadCookie(c *route.Call, which Cookie) string {
	session, _ := k.cookies.New(c.Request, which.Name) // one that does not decode gives an empty session
	value, _ := session.Values[cookieValue].(string)
	return value
}

// TakeCookie reads and removes a cookie that carries something across one redirect.
func (k *Kit) TakeCookie(c *route.Call, which Cookie) string {
	value := k.ReadCookie(c, which)
	if value != "" {
		_ = k.WriteCookie(c, which, "") // it lapses within a minute anyway
	}
	return value
}

// WriteCookie removes the cookie when value is empty.
func (k *Kit) WriteCookie(c *route.Call, which Cookie, value string) error {
	session := sessions.NewSession(k.cookies, which.Name)
	options := *k.cookies.Options
	options.MaxAge = which.MaxAge
	if value == "" {
		options.MaxAge = -1
	}
	session.Options = &options
	session.Values[cookieValue] = value
	if err := k.cookies.Save(c.Request, c.Writer, session); err != nil {
		return fmt.Errorf("write cookie %s: %w", which.Name, err)
	}
	return nil
}
