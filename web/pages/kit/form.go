package kit

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// Finish ends a form. On success it redirects to next; on a refusal that the person can act on,
// it shows the page again through its GET handler, with the problems and with what was typed.
func (k *Kit) Finish(c *route.Call, err error, again route.Handler, next, flash string) error {
	if err == nil {
		return k.Redirect(c, next, flash)
	}
	return Reject(c, err, again)
}

// Reject is the failing half of Finish.
func Reject(c *route.Call, err error, again route.Handler) error {
	refusal := route.Explain(err)
	switch refusal.Kind {
	case fault.KindInvalid:
		refusal.Status = http.StatusUnprocessableEntity
	case fault.KindThrottled:
		c.SetRetryAfter(refusal)
	case fault.KindConflict, fault.KindTooLarge, fault.KindOverLimit:
	case fault.KindInternal, fault.KindUnauthenticated, fault.KindForbidden, fault.KindNotFound, fault.KindUnavailable:
		return err
	}
	c.Rejected = grant.WithoutClaimNames(refusal.Error)
	c.Status(refusal.Status)
	return again(c)
}

// Form is what a page's form holds: what was just posted, or else saved.
func Form(c *route.Call, saved url.Values) ui.Form {
	if c.Request.Method == http.MethodPost {
		return ui.Form{Values: c.Request.PostForm, Err: c.Rejected}
	}
	return ui.Form{Values: saved}
}

// FormAt is Form for a page with several, each known by where it posts.
func FormAt(c *route.Call, action string, saved url.Values) ui.Form {
	if c.Request.URL.Path != action {
		return ui.Form{Values: saved}
	}
	return Form(c, saved)
}

// Filters is the form of a list's search and filters, which live in the URL.
func Filters(c *route.Call) ui.Form { return ui.Form{Values: c.Request.URL.Query()} }

// Values builds a form's saved values from names and values in turn.
func Values(pairs ...string) url.Values {
	v := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		v.Set(pairs[i], pairs[i+1])
	}
	return v
}

// Ticked reports whether a checkbox was ticked.
func Ticked(c *route.Call, name string) bool {
	return c.PostForm(name) == "true" || c.PostForm(name) == "on"
}

// Number reads an optional whole number. Anything else is -1, which the service's own range check then refuses in words.
func Number(c *route.Call, name string) int {
	text := strings.TrimSpace(c.PostForm(name))
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return -1
	}
	return n
}

// NumberText is the inverse of Number.
func NumberText(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}

// Posted reads every value of a name as a named string type.
func Posted[T ~string](c *route.Call, name string) []T {
	return slice.Map(c.PostFormArray(name), func(text string) T { return T(text) })
}

// ImageChange reads a file input, and the checkbox remove_<name> that goes with it.
func ImageChange(c *route.Call, name string) (upload.ImageChange, error) {
	files, err := c.Uploads(name, upload.AsImage, 1)
	if len(files) == 0 {
		return upload.ImageChange{Remove: Ticked(c, "remove_"+name)}, err
	}
	return upload.ImageChange{Upload: &files[0]}, nil
}

const maxLocalPath = 2000

// LocalPath keeps a redirect on this site.
func LocalPath(next string) string {
	u, err := url.Parse(next)
	if err != nil {
		return address.Home
	}
	// Browsers read "//host" and "/\host" as another site.
	local := u.Host == "" && strings.HasPrefix(next, "/") && !strings.HasPrefix(next, "//") && !strings.Contains(next, `\`)
	if !local || len(next) > maxLocalPath {
		return address.Home
	}
	return next
}

// FileForm bounds a form that carries an image. It is well above the limit on the image itself, so
// that an ordinary oversized photo gets a message beside its field and the rest of the form is kept.
const FileForm = 2 * upload.MaxBytes
