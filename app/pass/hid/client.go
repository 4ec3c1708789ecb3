package hid

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

const contentType = "application/vnd.assaabloy.ma.credential-management-2.2+json"

// URLs are where the service is: tokens come from one host and the rest from another.
type URLs struct{ Auth, API string }

// LiveURLs returns HID's production service.
func LiveURLs() URLs {
	return URLs{Auth: "https://api.origo.hidglobal.com", API: "https://ma.api.assaabloy.com"}
}

// Settings are what an admin enters. Their JSON names are the fields that faults blame.
type Settings struct {
	OrganizationID string `json:"organization_id"`
	ClientID       string `json:"client_id"`
	ClientSecret   string `json:"client_secret"`
	ApplicationID  string `json:"application_id"` // given by HID to each integration
	PartNumber     string `json:"part_number"`    // the stock that credentials are taken from
}

// LogValue keeps the secret out of logs.
func (s Settings) LogValue() slog.Value { return slog.StringValue(s.OrganizationID) }

// Client acts for one Origo organisation. It keeps its access token, and is safe for concurrent use.
type Client struct {
	session    *pass.Session
	base       string
	partNumber string
}

var identifier = regexp.MustCompile(`^\w[\w.-]*$`)

// New checks the settings without calling HID.
func New(client *http.Client, urls URLs, now clock.Clock, s Settings) (*Client, error) {
	var check fault.Check
	id := func(field string, noun fault.Noun, value string) string {
		value = check.Required(field, noun, value, 200)
		if value != "" && !identifier.MatchString(value) {
			check.Add(field, "The %s may hold only letters, digits, dots, hyphens and underscores.", noun)
		}
		return value
	}
	customer := "/customer/" + id("organization_id", "organisation ID", s.OrganizationID)
	form := url.Values{
		"grant_type":    {"client_credentials"},
		"client_id":     {check.Required("client_id", "client ID", s.ClientID, 200)},
		"client_secret": {check.Required("client_secret", "client secret", s.ClientSecret, 500)},
	}
	header := http.Header{"Application-Id": {id("application_id", "application ID", s.ApplicationID)}, "Application-Version": {"1.0"}}
	partNumber := check.Required("part_number", "part number", s.PartNumber, 200)
	if err := check.Err(); err != nil {
		return nil, err
	}
	return &Client{
		base: strings.TrimRight(urls.API, "/") + "/credential-management" + customer, partNumber: partNumber,
		session: &pass.Session{
			Provider: pass.Provider{Name: "HID Origo", HTTP: client, Header: header}, Clock: now,
			TokenURL: strings.TrimRight(urls.Auth, "/") + "/authentication" + customer + "/token",
			Grant:    func() (url.Values, error) { return form, nil },
		},
	}, nil
}

// Check asks HID whether it accepts the client ID and secret.
func (c *Client) Check(ctx context.Context) error {
	err := c.session.SignIn(ctx)
	if e := pass.As(err); e != nil && !e.Retry && e.Status/100 == 4 {
		return fault.Field("client_secret", "HID Origo does not accept this client ID and secret for the organisation.")
	}
	return err
}

func (c *Client) call(ctx context.Context, action, method, path string, body, into any) error {
	return c.session.Do(ctx, pass.Call{Action: action, Method: method, URL: c.base + path, JSON: body, ContentType: contentType, Into: into})
}
