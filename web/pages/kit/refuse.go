package kit

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// Refuse shows an error as a page, or sends a stranger to sign in.
func (k *Kit) Refuse(c *route.Call, r route.Refusal) {
	c.Rejected = nil
	c.Status(r.Status)
	var err error
	if r.Status == http.StatusUnauthorized {
		err = k.askToSignIn(c)
	} else {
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
func SignInPath(next string) string {
	if next == address.Home {
		return address.SignIn
	}
	return address.SignIn + "?next=" + url.QueryEscape(next)
}

func (k *Kit) askToSignIn(c *route.Call) error {
	if IsHTMX(c) && c.Request.Method == http.MethodPost {
		return nil // the page stays, with what was typed, and its script offers to sign in
	}
	if IsHTMX(c) {
		c.Header("HX-Redirect", SignInPath(LocalPath(strings.TrimPrefix(c.GetHeader("HX-Current-URL"), string(k.Site)))))
		return nil
	}
	if c.Request.Method != http.MethodPost {
		return k.Redirect(c, SignInPath(c.Request.URL.RequestURI()), "")
	}
	// The sign-in ran out in the middle of a form. Hand back what was typed, to be sent again.
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, FileForm)
	held := entry.HeldForm{Action: c.Request.URL.RequestURI(), Values: url.Values{}}
	if c.ParseForm() == nil {
		for name, typed := range c.Request.PostForm {
			if !strings.Contains(name, "password") && !strings.Contains(name, "secret") {
				held.Values[name] = typed
			}
		}
		held.HadFiles = c.Request.MultipartForm != nil && len(c.Request.MultipartForm.File) > 0
	}
	return k.ShowPublic(c, Brand{}, Say(c, "Sign in again"), entry.SignInAgain(held))
}
