//go:build linux

package faults

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
)

type object = map[string]any

const (
	jsonType = "application/json"
	formType = "application/x-www-form-urlencoded"
)

// answer has the status 0 when none came. Unlike webtest's client, this one expects that.
type answer struct {
	status int
	header http.Header
	body   string
}

func (a answer) String() string { return fmt.Sprintf("%d %.1500s", a.status, a.body) }

// at reads the JSON value under a path of names and positions, or "".
func (a answer) at(path ...any) string {
	var value any
	if json.Unmarshal([]byte(a.body), &value) != nil {
		return ""
	}
	for _, step := range path {
		switch v := value.(type) {
		case object:
			value = v[step.(string)]
		case []any:
			value = v[step.(int)]
		}
	}
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}

// errAway is a failure that a client should answer by trying again.
var errAway = errors.New("the server is away")

// want is expect for goroutines, and for calls that may meet a fault.
func (a answer) want(status int) error {
	switch {
	case a.status == status:
		return nil
	case a.status == 0, a.status == 503 && a.header.Get("Retry-After") != "":
		return fmt.Errorf("%w: %s", errAway, a)
	}
	return fmt.Errorf("wanted %d, but got %s", status, a)
}

func (in *installation) expect(status int, a answer) answer {
	in.t.Helper()
	require.Equal(in.t, status, a.status, "%s", a)
	return a
}

var client = &http.Client{
	Timeout: patience, Transport: &http.Transport{DisableKeepAlives: true, ExpectContinueTimeout: patience},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// send takes a path or one of the site's URLs, and then the names and values of headers in turn.
func (p *process) send(method, path, contentType string, body io.Reader, headers ...string) answer {
	address := p.life.Load().address.Load().(string)
	if address == "" {
		return answer{body: "it is not running"}
	}
	request, err := http.NewRequest(method, "http://"+address+strings.TrimPrefix(path, site), body)
	if err != nil {
		return answer{body: err.Error()}
	}
	request.Header.Set("Content-Type", contentType)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := client.Do(request)
	// A starved client may connect and write nothing until the server gives up. net/http does not export this error.
	if err != nil && request.GetBody != nil && strings.Contains(err.Error(), "server closed idle connection") {
		request.Body, _ = request.GetBody()
		response, err = client.Do(request)
	}
	if err != nil {
		return answer{body: err.Error()}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{body: err.Error()}
	}
	return answer{response.StatusCode, response.Header, string(text)}
}

func encode(body any) io.Reader {
	if text, isText := body.(string); isText || body == nil {
		return strings.NewReader(text)
	}
	text, _ := json.Marshal(body)
	return bytes.NewReader(text)
}

func (p *process) get(path string, headers ...string) answer {
	return p.send("GET", path, "", nil, headers...)
}

func (p *process) post(path string, body any, headers ...string) answer {
	return p.send("POST", path, jsonType, encode(body), headers...)
}

func (p *process) form(path string, values url.Values, headers ...string) answer {
	return p.send("POST", path, formType, strings.NewReader(values.Encode()), headers...)
}

func bearer(token string) []string { return []string{"Authorization", "Bearer " + token} }

// api calls with the admin's token. A string is sent as it is.
func (p *process) api(method, path string, body any) answer {
	return p.send(method, path, jsonType, encode(body), bearer(p.token)...)
}

// upload posts a file, and names the type first_aid for the forms that want one.
func (p *process) upload(path, field string, content []byte, headers ...string) answer {
	return p.uploadAll(path, "type", field, [][]byte{content}, headers...)
}

func (p *process) uploadAll(path, typeField, field string, files [][]byte, headers ...string) answer {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	require.NoError(p.t, form.WriteField(typeField, "first_aid"))
	for _, content := range files {
		file := apptest.Must(form.CreateFormFile(field, "sample"))(p.t)
		apptest.Must(file.Write(content))(p.t)
	}
	require.NoError(p.t, form.Close())
	// As curl does, so that a refusal is heard before the connection closes under the body.
	return p.send("POST", path, form.FormDataContentType(), &body, append(headers, "Expect", "100-continue")...)
}

// signIn returns the header that carries a session of the admin's.
func (p *process) signIn() []string {
	token := apptest.TokenOf(p.t, p.run("sign-in-link", "--org", "north", "--email", admin))
	entered := p.expect(303, p.form("/sign-in/confirm", url.Values{"t": {string(token)}}))
	cookie, _, _ := strings.Cut(entered.header.Get("Set-Cookie"), ";")
	return []string{"Cookie", cookie}
}
