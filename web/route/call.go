package route

import (
	"cmp"
	"context"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

// Call is one request. Pass Ctx to services, never the Call itself, which gin reuses.
type Call struct {
	*gin.Context
	Ctx   context.Context
	Actor account.Actor // zero on a Public route

	// Rejected is set while a page is shown again with what was wrong with its form.
	Rejected *fault.Error

	opened []io.Closer // the files of Uploads
}

// ID reads a path parameter that holds a UUID. Anything else names no row, and
// becomes an id that matches none, so that services answer as for any missing one.
func ID[T ~string](c *Call, name string) T { return AsID[T](c.Param(name)) }

// AsID is ID for text from a query, a form or a body. Empty text stays empty.
func AsID[T ~string](text string) T {
	parsed, ok := id.Parse[T](text)
	if ok || text == "" {
		return parsed
	}
	return "00000000-0000-0000-0000-000000000000"
}

// BearerToken returns the token of the Authorization header, or "".
func (c *Call) BearerToken() secret.Token {
	scheme, token, _ := strings.Cut(c.GetHeader("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return secret.Token(strings.TrimSpace(token))
}

// Bearer is the Identify of an API: it gives the call's bearer token to identify.
func Bearer(identify func(context.Context, secret.Token) (account.Actor, error)) func(*Call) (account.Actor, error) {
	return func(c *Call) (account.Actor, error) { return identify(c.Ctx, c.BearerToken()) }
}

// QueryInt reads an optional whole number from the query, which must lie between least and most.
func (c *Call) QueryInt(name string, fallback, least, most int) (int, error) {
	if c.Query(name) == "" {
		return fallback, nil
	}
	n, err := strconv.Atoi(c.Query(name))
	if err != nil || n < least || n > most {
		return 0, fault.Field(name, "%s must be a whole number from %d to %d.", name, least, most)
	}
	return n, nil
}

// formMemory is how much of a multipart body is held in memory; the rest goes to temporary files.
const formMemory = 1 << 20

// ParseForm reads a form body, with or without files, into Request.PostForm.
func (c *Call) ParseForm() error {
	err := c.Request.ParseForm()
	if err == nil && c.ContentType() == "multipart/form-data" {
		err = c.Request.ParseMultipartForm(formMemory)
	}
	if err != nil {
		return unreadable(err, "The form could not be read. Send it again.")
	}
	return CheckText(c.Request.PostForm)
}

// Files reads the files sent under a name into memory, once ParseForm has run. Pictures and evidence go through Uploads.
func (c *Call) Files(name string) ([]upload.Input, error) {
	if c.Request.MultipartForm == nil {
		return nil, nil
	}
	var files []upload.Input
	for _, header := range c.Request.MultipartForm.File[name] {
		file, err := header.Open()
		if err != nil {
			return nil, err
		}
		content := make([]byte, header.Size)
		_, err = io.ReadFull(file, content)
		file.Close()
		if err != nil {
			return nil, err
		}
		files = append(files, upload.Input{Name: header.Filename, Content: content})
	}
	return files, nil
}

// CheckText refuses NUL and invalid UTF-8, which Postgres cannot take.
func CheckText(values url.Values) error {
	for name, list := range values {
		for _, value := range list {
			if !storable(name) || !storable(value) {
				return fault.Invalid("The value of %.64q holds characters that are not text.", name)
			}
		}
	}
	return nil
}

// Download marks the answer as a file to save, which a browser will never show as a page of ours.
func (c *Call) Download(name, contentType string) {
	c.Header("Content-Type", contentType)
	c.Header("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	c.Header("Content-Security-Policy", "default-src 'none'; sandbox")
}

// Attach answers with a grant's file to save, unless making it failed.
func (c *Call) Attach(f grant.File, err error) error {
	if err != nil {
		return err
	}
	c.Download(f.Name, f.ContentType)
	c.Data(http.StatusOK, f.ContentType, f.Content)
	return nil
}

// Inline is Attach for a file of Laurel's own making, which a browser may show.
func (c *Call) Inline(f grant.File, err error) error {
	if err != nil {
		return err
	}
	c.ShowFile(f.Name, f.ContentType)
	c.Data(http.StatusOK, f.ContentType, f.Content)
	return nil
}

// ShowFile is Download for such a file. A browser's PDF viewer will not run under the policy of a page, or in a sandbox.
func (c *Call) ShowFile(name, contentType string) {
	c.Header("Content-Type", contentType)
	c.Header("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": name}))
	c.Header("Content-Security-Policy", "script-src 'none'; frame-ancestors 'none'")
}

// Export answers with a table, unless making it failed.
func (c *Call) Export(t export.Table, err error) error {
	if err != nil {
		return err
	}
	c.Download(t.Name, t.Format.ContentType())
	return t.Write(c.Ctx, c.Writer)
}

// QueryBool reads a parameter that is true or false. One that is left out is false.
func (c *Call) QueryBool(name string) (bool, error) {
	value, err := strconv.ParseBool(cmp.Or(c.Query(name), "false"))
	if err != nil {
		return false, fault.Field(name, "%s must be true or false.", name)
	}
	return value, nil
}

// NoContent answers 204.
func (c *Call) NoContent() error {
	c.Status(http.StatusNoContent)
	return nil
}
