package kit

import (
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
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
	return err == nil, err
}

// Enter hands the browser a new session, ending any that it had, and sends it on.
func (k *Kit) Enter(c *route.Call, session secret.Token, next, flash string) error {
	if earlier, err := k.Identify(c); err == nil {
		if err := k.endBrowserSession(c, earlier); err != nil {
			return err
		}
	}
	if err := k.WriteCookie(c, sessionCookie, string(session)); err != nil {
		return err
	}
	return k.Redirect(c, LocalPath(next), flash)
}

// Exit ends the browser's session, if it has one, and removes the cookie.
func (k *Kit) Exit(c *route.Call) error {
	signedIn, err := k.Visitor(c)
	if err != nil {
		return err
	}
	if signedIn {
		if err := k.endBrowserSession(c, c.Actor); err != nil {
			return err
		}
	}
	return k.WriteCookie(c, sessionCookie, "")
}

func (k *Kit) endBrowserSession(c *route.Call, actor account.Actor) error {
	err := k.Accounts.EndSession(c.Ctx, actor, actor.Session)
	if fault.Is(err, fault.KindNotFound) { // another request has just ended it
		return nil
	}
	return err
}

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
