package kit

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// Refuse shows an error as a page, or sends a stranger to sign in.
func (k *Kit) Refuse(c *route.Call, r route.Refusal) {
	c.Rejected = nil
	c.Status(r.Status)
	var err error
	switch {
	case r.Error == route.ErrAddFactor:
		err = k.Redirect(c, address.MySecurity, "")
	case r.Status == http.StatusUnauthorized:
		err = k.askToSignIn(c, r.Code)
	default:
		err = k.showError(c, r)
	}
	if err != nil {
		c.String(r.Status, "%s\n", ui.Words(c.Ctx, r.Message))
	}
}

func (k *Kit) showError(c *route.Call, r route.Refusal) error {
	problem := entry.Problem{Status: r.Status, Message: r.Message, Reference: event.Correlation(c.Ctx), SignedIn: c.Actor.Person != ""}
	if r.Status < http.StatusInternalServerError && problem.SignedIn {
		return k.Show(c, problem.Title(c.Ctx), entry.Error(problem))
	}
	return k.ShowPublic(c, Brand{}, problem.Title(c.Ctx), entry.Error(problem))
}

// SignInPath is the sign-in page that leads on to next.
func SignInPath(next string) string { return withNext(address.SignIn, next) }

func withNext(page, next string) string {
	if next == address.Home {
		return page
	}
	return page + "?next=" + url.QueryEscape(next)
}

// signInAgainPath is SignInPath for someone who is signed in, but not recently enough.
func signInAgainPath(by account.Actor, next string) string {
	return address.SignIn + "?" + Values("again", "true", "org", by.Org.Slug, "next", next).Encode()
}

// wayIn is where a browser that was refused with a code goes, on its way to next.
func wayIn(c *route.Call, code fault.Code, next string) string {
	if code == account.NeedsSecondFactor {
		return withNext(address.SecondStep, next)
	}
	if code == account.NeedsRecentSignIn {
		return signInAgainPath(c.Actor, next)
	}
	return SignInPath(next)
}

func (k *Kit) askToSignIn(c *route.Call, code fault.Code) error {
	if IsHTMX(c) && c.Request.Method == http.MethodPost {
		return nil // the page stays, with what was typed, and its script offers to sign in
	}
	if IsHTMX(c) {
		c.Header("HX-Redirect", wayIn(c, code, LocalPath(strings.TrimPrefix(c.GetHeader("HX-Current-URL"), string(k.Site)))))
		return nil
	}
	if c.Request.Method != http.MethodPost {
		return k.Redirect(c, wayIn(c, code, c.Request.URL.RequestURI()), "")
	}
	// The sign-in ran out in the middle of a form. Hand back what was typed, to be sent again.
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, FileForm)
	held := entry.HeldForm{Action: c.Request.URL.RequestURI(), Values: url.Values{}, SignIn: wayIn(c, code, address.Home), Stale: code == account.NeedsRecentSignIn}
	if c.ParseForm() == nil {
		for name, typed := range c.Request.PostForm {
			if !strings.Contains(name, "password") && !strings.Contains(name, "secret") {
				held.Values[name] = typed
			} else if strings.Join(typed, "") != "" {
				held.HadSecrets = true
			}
		}
		held.HadFiles = c.Request.MultipartForm != nil && len(c.Request.MultipartForm.File) > 0
	}
	return k.ShowPublic(c, Brand{}, Say(c, "Sign in again"), entry.SignInAgain(held))
}
