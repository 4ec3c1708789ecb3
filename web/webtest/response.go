package webtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
)

// Response is an answer, read whole.
type Response struct {
	Status  int
	Header  http.Header
	Body    string
	client  *Client
	request *http.Request
}

// Request is what was asked.
func (r *Response) Request() *http.Request { return r.request }

func (r *Response) isHTML() bool { return strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") }

func (r *Response) String() string {
	body := r.Body
	if r.isHTML() {
		body = r.Text()
	}
	return fmt.Sprintf("%s %s answered %d: %.1500s", r.request.Method, r.request.URL.RequestURI(), r.Status, body)
}

// Expect fails the test on any other status.
func (r *Response) Expect(status int) *Response {
	r.client.server.T.Helper()
	require.Equal(r.client.server.T, status, r.Status, "%s", r)
	return r
}

// Follow expects a 303, and fetches the page that it leads to.
func (r *Response) Follow() *Response {
	r.client.server.T.Helper()
	return r.client.Get(r.Expect(http.StatusSeeOther).Header.Get("Location"))
}

// Into decodes a JSON body.
func (r *Response) Into(v any) {
	r.client.server.T.Helper()
	require.NoError(r.client.server.T, json.Unmarshal([]byte(r.Body), v), "%s", r)
}

// At reads the JSON value at a dotted path such as "items.0.id", which must exist. A string
// comes back bare, and anything else as JSON. The step "#" gives the length of an array.
func (r *Response) At(path string) string {
	t := r.client.server.T
	t.Helper()
	var value any
	r.Into(&value)
	for step := range strings.SplitSeq(path, ".") {
		found := false
		switch v := value.(type) {
		case map[string]any:
			value, found = v[step]
		case []any:
			if i, err := strconv.Atoi(step); step == "#" {
				value, found = len(v), true
			} else if found = err == nil && i < len(v); found {
				value = v[i]
			}
		}
		require.True(t, found, "nothing at %s: %s", path, r)
	}
	if text, isText := value.(string); isText {
		return text
	}
	return string(apptest.Must(json.Marshal(value))(t))
}

// Find selects elements of a page.
func (r *Response) Find(selector string) *goquery.Selection {
	return apptest.Must(goquery.NewDocumentFromReader(strings.NewReader(r.Body)))(r.client.server.T).Find(selector)
}

// Text is what a page's main part says, or all of a fragment, with single spaces.
func (r *Response) Text() string {
	part := r.Find("main")
	if part.Length() == 0 {
		part = r.Find("body")
	}
	return strings.Join(strings.Fields(part.Text()), " ")
}

// Shows fails the test unless the page says each text.
func (r *Response) Shows(texts ...string) *Response {
	r.client.server.T.Helper()
	for _, text := range texts {
		require.Contains(r.client.server.T, r.Text(), text)
	}
	return r
}

// Value is what the page's input of that name holds.
func (r *Response) Value(name string) string {
	input := r.Find(fmt.Sprintf("[name=%q]", name)).First()
	if input.Is("textarea") {
		return input.Text()
	}
	return input.AttrOr("value", "")
}

// checkPage fails on the marker that templ leaves in place of a link it distrusts.
func (r *Response) checkPage() {
	if r.isHTML() {
		require.NotContains(r.client.server.T, r.Body, "about:invalid", "%s", r)
	}
}
