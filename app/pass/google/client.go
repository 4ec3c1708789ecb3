package google

import (
	"bytes"
	"context"
	"crypto/rsa"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

const providerName = "Google Wallet"

// URLs are where the service is.
type URLs struct{ Token, API, Save, RootKeys string }

// LiveURLs returns Google's own.
func LiveURLs() URLs {
	return URLs{
		Token:    "https://oauth2.googleapis.com/token",
		API:      "https://walletobjects.googleapis.com/walletobjects/v1",
		Save:     "https://pay.google.com/gp/v/save",
		RootKeys: "https://pay.google.com/gp/m/issuer/keys",
	}
}

// Settings are what an admin enters. Their JSON names are the fields that faults blame.
type Settings struct {
	IssuerID       string `json:"issuer_id"`
	ServiceAccount []byte `json:"service_account"` // the JSON key file
}

// LogValue keeps the key out of logs.
func (s Settings) LogValue() slog.Value { return slog.StringValue(s.IssuerID) }

// Client acts for one issuer. It keeps its access token, and is safe for concurrent use.
type Client struct {
	IssuerID string
	Email    string // the service account's, which the issuer must list as a user

	urls    URLs
	clock   clock.Clock
	signer  jose.Signer
	session *pass.Session
}

var issuerIDForm = regexp.MustCompile(`^\d{1,25}$`)

// New checks the settings without calling Google. The key file's own token_uri is ignored:
// an upload does not get to say where we connect.
func New(client *http.Client, urls URLs, now clock.Clock, s Settings) (*Client, error) {
	var check fault.Check
	c := &Client{IssuerID: strings.TrimSpace(s.IssuerID), urls: urls, clock: now}
	if !issuerIDForm.MatchString(c.IssuerID) {
		check.Add("issuer_id", "Enter the issuer ID: the long number in the Google Pay and Wallet console, not the merchant ID.")
	}
	key := c.readAccount(&check, s.ServiceAccount)
	err := check.Err()
	if err != nil {
		return nil, err
	}
	c.signer, err = jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: key}, (&jose.SignerOptions{}).WithType("JWT"))
	if err != nil {
		return nil, fmt.Errorf("make the service account's signer: %w", err)
	}
	c.session = &pass.Session{Provider: pass.Provider{Name: providerName, HTTP: client}, Clock: now, TokenURL: urls.Token, Grant: c.grant}
	return c, nil
}

func (c *Client) readAccount(check *fault.Check, file []byte) jose.JSONWebKey {
	const field = "service_account"
	var account struct {
		Type  string `json:"type"`
		Email string `json:"client_email"`
		KeyID string `json:"private_key_id"`
		Key   string `json:"private_key"`
	}
	err := json.Unmarshal(bytes.TrimPrefix(file, []byte("\ufeff")), &account)
	var key *rsa.PrivateKey
	if block, _ := pem.Decode([]byte(account.Key)); block != nil {
		key, _ = pass.ParsePrivateKey(block.Bytes).(*rsa.PrivateKey)
	}
	switch {
	case err != nil:
		check.Add(field, "Choose the service account's key: the JSON file that Google Cloud gave you.")
	case account.Type != "service_account":
		check.Add(field, "This file is not a service account's key. In Google Cloud, open the service account and add a JSON key.")
	case !fault.IsEmail(account.Email):
		check.Add(field, "The key file has no client_email. Download a new key.")
	case key == nil || key.N.BitLen() < 2048:
		check.Add(field, "The key file's private_key is not an RSA key of 2048 bits or more. Download a new key.")
	}
	c.Email = account.Email
	return jose.JSONWebKey{Key: key, KeyID: account.KeyID}
}

// Check asks Google whether the key works and may act for the issuer.
func (c *Client) Check(ctx context.Context) error {
	if err := c.session.SignIn(ctx); err != nil {
		if e := pass.As(err); e != nil && !e.Retry && e.Status/100 == 4 {
			return fault.Field("service_account", "Google does not accept this key. It may have been deleted or disabled.")
		}
		return err
	}
	err := c.session.Do(ctx, pass.Call{Action: "list the issuer's classes", Method: http.MethodGet, URL: c.urls.API + "/genericClass?maxResults=1&issuerId=" + c.IssuerID})
	if pass.HasStatus(err, http.StatusForbidden) || pass.HasStatus(err, http.StatusNotFound) {
		return fault.Field("issuer_id", "%s may not act for this issuer. Check the ID, enable the Google Wallet API, and add that address as a user in the Google Pay and Wallet console.", c.Email)
	}
	return err
}

func (c *Client) grant() (url.Values, error) {
	now := c.clock.Now()
	assertion, err := c.sign(struct {
		Issuer   string `json:"iss"`
		Audience string `json:"aud"`
		Scope    string `json:"scope"`
		IssuedAt int64  `json:"iat"`
		Expires  int64  `json:"exp"`
	}{c.Email, c.urls.Token, "https://www.googleapis.com/auth/wallet_object.issuer", now.Add(-time.Minute).Unix(), now.Add(30 * time.Minute).Unix()})
	return url.Values{"grant_type": {"urn:ietf:params:oauth:grant-type:jwt-bearer"}, "assertion": {assertion}}, err
}

func (c *Client) sign(claims any) (string, error) {
	payload, err := json.Marshal(claims)
	if err != nil {
		return "", fmt.Errorf("encode JWT for Google: %w", err)
	}
	signed, err := c.signer.Sign(payload)
	if err != nil {
		return "", fmt.Errorf("sign JWT for Google: %w", err)
	}
	return signed.CompactSerialize()
}
