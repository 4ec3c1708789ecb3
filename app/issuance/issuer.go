package issuance

import (
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Version is an edition of OpenID4VCI.
type Version string

const (
	Final   Version = "1.0"
	Draft13 Version = "draft13"
	Draft11 Version = "draft11"
)

// Versions lists them, the newest first.
var Versions = []Version{Final, Draft13, Draft11}

// ParseDraft reads a "draft" parameter: empty, 13 or 11.
func ParseDraft(text string) (Version, bool) {
	version, ok := map[string]Version{"": Final, "13": Draft13, "11": Draft11}[text]
	return version, ok
}

// Suffix is what the version adds to an organisation's path.
func (v Version) Suffix() string {
	if v == Final {
		return ""
	}
	return "/" + string(v)
}

// Issuer is an organisation as the wallets of one version know it.
type Issuer struct {
	Slug    string
	Version Version
}

// URL is the credential issuer identifier.
func (i Issuer) URL(site platform.Site) string {
	return site.URL(account.Org{Slug: i.Slug}.Path() + i.Version.Suffix())
}

// ConfigurationID names a type in the issuer's metadata. A wallet takes its display from there,
// so a type has one more configuration for each profile other than the default.
func ConfigurationID(typeValue string, profile id.Profile, isDefault bool) string {
	if isDefault {
		return typeValue
	}
	return typeValue + "." + string(profile)
}

// use is what a signed secret is good for.
type use string

const (
	asCode  use = "code"
	asToken use = "token"
	asNonce use = "nonce"

	signedPurpose secret.Purpose = "issuance"
)

func (i Issuer) bound(u use) string { return string(u) + " " + i.Slug + " " + string(i.Version) + " " }

// sign makes a secret that only this issuer takes, for one use, until a time.
func (s *Service) sign(i Issuer, u use, value secret.Token, until time.Time) secret.Token {
	signed := s.Master.Sign(signedPurpose, i.bound(u)+string(value)+"."+strconv.FormatInt(until.Unix(), 36))
	return signed[len(i.bound(u)):]
}

// open reverses sign. A secret that is genuine but too old has a value, and is not fresh.
func (s *Service) open(i Issuer, u use, signed secret.Token) (value secret.Token, fresh bool) {
	payload, ok := s.Master.Verify(signedPurpose, secret.Token(i.bound(u))+signed)
	if !ok {
		return "", false
	}
	text, until, _ := strings.Cut(payload[len(i.bound(u)):], ".")
	seconds, err := strconv.ParseInt(until, 36, 64)
	return secret.Token(text), err == nil && s.Now().Unix() < seconds
}

// Nonce returns a value for one key proof.
func (s *Service) Nonce(i Issuer) secret.Token {
	return s.sign(i, asNonce, secret.NewToken(), s.Now().Add(NonceLife))
}
