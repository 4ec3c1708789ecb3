package webtest

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
)

// Client calls a Server. A path may also be one of the server's own absolute URLs.
type Client struct {
	server *Server
	http   *http.Client
	Header http.Header
}

// With returns a client that shares this one's cookies, and also sends a header.
func (c *Client) With(name, value string) *Client {
	with := *c
	with.Header = c.Header.Clone()
	with.Header.Set(name, value)
	return &with
}

// HTMX returns a client whose requests look like htmx's.
func (c *Client) HTMX() *Client { return c.With("HX-Request", "true") }

// Send makes any request.
func (c *Client) Send(method, path, contentType string, body io.Reader) *Response {
	t := c.server.T
	t.Helper()
	request := apptest.Must(http.NewRequest(method, c.server.URL+strings.TrimPrefix(path, c.server.URL), body))(t)
	request.Header = c.Header.Clone()
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if host := c.Header.Get("Host"); host != "" {
		request.Host = host
	}
	answer := apptest.Must(c.http.Do(request))(t)
	defer answer.Body.Close()
	r := &Response{client: c, request: request, Status: answer.StatusCode, Header: answer.Header, Body: string(apptest.Must(io.ReadAll(answer.Body))(t))}
	r.checkContract()
	r.checkPage()
	return r
}

// Get fetches a path.
func (c *Client) Get(path string) *Response {
	c.server.T.Helper()
	return c.Send(http.MethodGet, path, "", nil)
}

// JSON sends a body: a string as it is, nil as none, and anything else encoded.
func (c *Client) JSON(method, path string, body any) *Response {
	c.server.T.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		text = string(apptest.Must(json.Marshal(body))(c.server.T))
	}
	return c.Send(method, path, "application/json", strings.NewReader(text))
}

// Post is JSON with POST.
func (c *Client) Post(path string, body any) *Response {
	c.server.T.Helper()
	return c.JSON(http.MethodPost, path, body)
}

// Form posts a form.
func (c *Client) Form(path string, values url.Values) *Response {
	c.server.T.Helper()
	return c.Send(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
}

// File is a file for Upload.
type File struct {
	Field, Name string
	Content     []byte
}

// Upload posts a form with files.
func (c *Client) Upload(path string, values url.Values, files ...File) *Response {
	t := c.server.T
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, list := range values {
		for _, value := range list {
			require.NoError(t, form.WriteField(name, value))
		}
	}
	for _, file := range files {
		apptest.Must(apptest.Must(form.CreateFormFile(file.Field, file.Name))(t).Write(file.Content))(t)
	}
	require.NoError(t, form.Close())
	return c.Send(http.MethodPost, path, form.FormDataContentType(), &body)
}

// Values builds a form from names and values in turn. A name may repeat.
func Values(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	return values
}

// Object is a JSON object to send.
type Object = map[string]any
