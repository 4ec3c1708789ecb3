package pages

import (
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// finish ends a form. On success it redirects to next; on a refusal that the person can act on,
// it shows the page again through its GET handler, with the problems and with what was typed.
func (p *Pages) finish(c *route.Call, err error, again route.Handler, next, flash string) error {
	if err == nil {
		return p.redirect(c, next, flash)
	}
	return reject(c, err, again)
}

// reject is the failing half of finish.
func reject(c *route.Call, err error, again route.Handler) error {
	refusal := route.Explain(err)
	switch refusal.Kind {
	case fault.KindInvalid:
		refusal.Status = http.StatusUnprocessableEntity
	case fault.KindThrottled:
		c.Header("Retry-After", strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds()))))
	case fault.KindConflict, fault.KindTooLarge, fault.KindOverLimit:
	default:
		return err
	}
	c.Rejected = grant.WithoutClaimNames(refusal.Error)
	c.Status(refusal.Status)
	return again(c)
}

// form is what a page's form holds: what was just posted, or else saved.
func form(c *route.Call, saved url.Values) ui.Form {
	if c.Request.Method == http.MethodPost {
		return ui.Form{Values: c.Request.PostForm, Err: c.Rejected}
	}
	return ui.Form{Values: saved}
}

// formAt is form for a page with several, each known by where it posts.
func formAt(c *route.Call, action string, saved url.Values) ui.Form {
	if c.Request.URL.Path != action {
		return ui.Form{Values: saved}
	}
	return form(c, saved)
}

// filters is the form of a list's search and filters, which live in the URL.
func filters(c *route.Call) ui.Form { return ui.Form{Values: c.Request.URL.Query()} }

// values builds a form's saved values from names and values in turn.
func values(pairs ...string) url.Values {
	v := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		v.Set(pairs[i], pairs[i+1])
	}
	return v
}

func ticked(c *route.Call, name string) bool {
	return c.PostForm(name) == "true" || c.PostForm(name) == "on"
}

// number reads an optional whole number. Anything else is -1, which the service's own range check then refuses in words.
func number(c *route.Call, name string) int {
	text := strings.TrimSpace(c.PostForm(name))
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return -1
	}
	return n
}

// numberText is the inverse of number.
func numberText(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// posted reads every value of a name as a named string type.
func posted[T ~string](c *route.Call, name string) []T {
	return slice.Map(c.PostFormArray(name), func(text string) T { return T(text) })
}

// imageChange reads a file input, and the checkbox remove_<name> that goes with it.
func imageChange(c *route.Call, name string) (upload.ImageChange, error) {
	files, err := c.Files(name)
	if len(files) == 0 {
		return upload.ImageChange{Remove: ticked(c, "remove_"+name)}, err
	}
	return upload.ImageChange{Upload: &files[0]}, nil
}

// localPath keeps a redirect on this site.
func localPath(next string) string {
	u, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, "/") || strings.HasPrefix(next, "//") || strings.Contains(next, `\`) || u.Host != "" || len(next) > 2000 {
		return "/"
	}
	return next
}
