package pages

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/route"
)

// refuse shows an error as a page, or sends a stranger to sign in.
func (p *Pages) refuse(c *route.Call, r route.Refusal) {
	c.Rejected = nil
	c.Status(r.Status)
	var err error
	if r.Status == http.StatusUnauthorized {
		err = p.askToSignIn(c)
	} else {
		err = p.showError(c, r)
	}
	if err != nil {
		c.String(r.Status, "%s\n", r.Message.In(message.LanguageOf(c.Ctx)))
	}
}

func (p *Pages) showError(c *route.Call, r route.Refusal) error {
	problem := entry.Problem{Status: r.Status, Message: r.Message.In(message.LanguageOf(c.Ctx)), Reference: event.Correlation(c.Ctx), SignedIn: c.Actor.Person != ""}
	if r.Status < http.StatusInternalServerError && problem.SignedIn {
		return p.show(c, problem.Title(), entry.Error(problem))
	}
	return p.showPublic(c, brand{}, problem.Title(), entry.Error(problem))
}

func signInPath(next string) string {
	if next == "/" {
		return "/sign-in"
	}
	return "/sign-in?next=" + url.QueryEscape(next)
}

func (p *Pages) askToSignIn(c *route.Call) error {
	if isHTMX(c) && c.Request.Method == http.MethodPost {
		return nil // the page stays, with what was typed, and its script offers to sign in
	}
	if isHTMX(c) {
		c.Header("HX-Redirect", signInPath(localPath(strings.TrimPrefix(c.GetHeader("HX-Current-URL"), string(p.Site)))))
		return nil
	}
	if c.Request.Method != http.MethodPost {
		return p.redirect(c, signInPath(c.Request.URL.RequestURI()), "")
	}
	// The sign-in ran out in the middle of a form. Hand back what was typed, to be sent again.
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, fileForm)
	held := entry.HeldForm{Action: c.Request.URL.RequestURI(), Values: url.Values{}}
	if c.ParseForm() == nil {
		for name, typed := range c.Request.PostForm {
			if !strings.Contains(name, "password") && !strings.Contains(name, "secret") {
				held.Values[name] = typed
			}
		}
		held.HadFiles = c.Request.MultipartForm != nil && len(c.Request.MultipartForm.File) > 0
	}
	return p.showPublic(c, brand{}, "Sign in again", entry.SignInAgain(held))
}
