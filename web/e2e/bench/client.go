package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"time"
)

type object = map[string]any

const formType = "application/x-www-form-urlencoded"

var transport = &http.Transport{MaxIdleConnsPerHost: 2 * wallets}

// client speaks only to one server: it refuses any other address that an answer names.
type client struct {
	http        *http.Client
	base, token string
}

func (s *server) visitor() *client {
	return &client{http: &http.Client{Transport: transport, Timeout: 2 * time.Minute}, base: s.url}
}

// apiClient has a new token of the admin's. One with scopes works only with the access API.
func (s *server) apiClient(ctx context.Context, scopes ...string) (c *client, err error) {
	c = s.visitor()
	c.token, err = s.cli(ctx, strings.Join(append([]string{"token create --org " + slug + " --email admin@example.org"}, scopes...), " --scope "))
	return c, err
}

// browser is signed in as someone.
func (s *server) browser(ctx context.Context, name string) (*client, error) {
	text, err := s.cli(ctx, "sign-in-link --org "+slug+" --email "+name+"@example.org")
	if err != nil {
		return nil, err
	}
	link, err := url.Parse(text)
	if err != nil {
		return nil, err
	}
	c := s.visitor()
	c.http.Jar, _ = cookiejar.New(nil)
	c.http.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // so that a sign-in page is never timed
	answer, err := c.http.Post(c.base+link.Path, formType, strings.NewReader(link.RawQuery))
	if err != nil {
		return nil, err
	}
	return c, answer.Body.Close()
}

func (c *client) send(ctx context.Context, method, target string, header http.Header, body []byte) ([]byte, error) {
	path := strings.TrimPrefix(target, c.base)
	if !strings.HasPrefix(path, "/") {
		return nil, fmt.Errorf("%q is not on the server under test", target)
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = header
	if c.token != "" {
		header.Set("Authorization", "Bearer "+c.token)
	}
	answer, err := c.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	data, err := io.ReadAll(answer.Body)
	if err == nil && answer.StatusCode/100 != 2 {
		err = fmt.Errorf("%s %s: %s: %.300s", method, path, answer.Status, data)
	}
	return data, err
}

func (c *client) get(ctx context.Context, target string) ([]byte, error) {
	return c.send(ctx, http.MethodGet, target, http.Header{}, nil)
}

// call sends a form, JSON or nothing, and decodes the answer into out unless that is nil.
func (c *client) call(ctx context.Context, method, target string, in, out any) (err error) {
	header, body := http.Header{}, []byte(nil)
	if form, ok := in.(url.Values); ok {
		header.Set("Content-Type", formType)
		body = []byte(form.Encode())
	} else if in != nil {
		header.Set("Content-Type", "application/json")
		body, err = json.Marshal(in)
		if err != nil {
			return err
		}
	}
	data, err := c.send(ctx, method, target, header, body)
	if err != nil {
		return err
	}
	if out == nil {
		return nil
	}
	return json.Unmarshal(data, out)
}
