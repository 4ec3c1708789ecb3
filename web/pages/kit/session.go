package kit

import (
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

// Identify returns the actor whose session the request's cookie names.
func (k *Kit) Identify(c *route.Call) (account.Actor, error) {
	token := k.ReadCookie(c, sessionCookie)
	if token == "" {
		return account.Actor{}, fault.Unauthenticated("Sign in to carry on.")
	}
	return k.Accounts.Resume(c.Ctx, secret.Token(token))
}

// Visitor sets the actor on a public route, if someone is signed in.
func (k *Kit) Visitor(c *route.Call) (signedIn bool, err error) {
	c.Actor, err = k.Identify(c)
	if fault.Is(err, fault.KindUnauthenticated) {
		return false, nil
	}
	if c.Actor.MustAddFactor {
		return false, route.ErrAddFactor
	}
	return err == nil, err
}

// Pending returns the browser's sign-in, if it waits for a second factor.
func (k *Kit) Pending(c *route.Call) (account.Pending, error) {
	return k.Accounts.Pending(c.Ctx, secret.Token(k.ReadCookie(c, sessionCookie)))
}

// Enter hands the browser a new session, ending any that it had, and sends it on: by way of the second step, if that is due.
func (k *Kit) Enter(c *route.Call, session secret.Token, next, flash string) error {
	if err := k.replaceSession(c, session); err != nil {
		return err
	}
	_, err := k.Accounts.Resume(c.Ctx, session)
	if fault.HasCode(err, account.NeedsSecondFactor) {
		return k.Redirect(c, withNext(address.SecondStep, LocalPath(next)), "")
	}
	if err != nil {
		return err
	}
	return k.Redirect(c, LocalPath(next), flash)
}

// Exit ends the browser's session, if it has one, and removes the cookie.
func (k *Kit) Exit(c *route.Call) error { return k.replaceSession(c, "") }

func (k *Kit) replaceSession(c *route.Call, session secret.Token) error {
	if earlier := k.ReadCookie(c, sessionCookie); earlier != "" {
		if err := k.Accounts.Leave(c.Ctx, secret.Token(earlier)); err != nil {
			return err
		}
	}
	return k.WriteCookie(c, sessionCookie, string(session))
}

// SignInAgainFor is where the actor must sign in again before changing anything on a page, or "" if they need not.
func (k *Kit) SignInAgainFor(c *route.Call, page string) string {
	if k.Accounts.RequireRecent(c.Actor) == nil {
		return ""
	}
	return signInAgainPath(c.Actor, page)
}

// PasskeyAnswer reads what a ui.PasskeyForm posts.
func PasskeyAnswer(c *route.Call) factor.Answer {
	return factor.Answer{Ticket: factor.Ticket(c.PostForm("ticket")), Credential: c.PostForm("credential")}
}

// DeviceName is Device in the reader's language.
func DeviceName(c *route.Call) string { return show.Device(c.Ctx, Device(c)) }

// Device names a browser on the account page: "Firefox on Android". That page reads the two names back out
// of this form to translate it.
func Device(c *route.Call) string {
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

// ProviderName is "" for an organisation without single sign-on, and for none.
func (k *Kit) ProviderName(c *route.Call, org account.Org) (string, error) {
	if org.ID == "" {
		return "", nil
	}
	provider, err := k.SSO.Provider(c.Ctx, org.ID)
	return provider.Name, err
}

// ProviderCallback reads what a provider has sent the browser back with.
func ProviderCallback(c *route.Call) sso.Callback {
	return sso.Callback{State: c.Query("state"), Code: c.Query("code"), Refusal: sso.Refusal{Code: c.Query("error"), Description: c.Query("error_description")}}
}
