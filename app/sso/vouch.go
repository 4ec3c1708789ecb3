package sso

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Claims are what a provider says of someone.
type Claims map[string]json.RawMessage

// text is "" for a claim that is missing, or is not text that we could store.
func (c Claims) text(name string) (value string) {
	if json.Unmarshal(c[name], &value) != nil || !fault.IsText(value) {
		return ""
	}
	return value
}

// isTrue also takes the "true" and "1" that some providers send.
func (c Claims) isTrue(name string) bool {
	value := strings.ToLower(strings.Trim(string(c[name]), `"`))
	return value == "true" || value == "1"
}

// Entra ID never sends verifiedClaim. It offers domainVerifiedClaim, which says that the tenant owns the address's domain.
const (
	verifiedClaim       = "email_verified"
	domainVerifiedClaim = "xms_edov"
)

// settleAddress reports whether the claims have an address, and say whether it is verified.
func (c Claims) settleAddress() bool {
	return c.text("email") != "" && (c[verifiedClaim] != nil || c[domainVerifiedClaim] != nil)
}

const googleIssuer = "https://accounts.google.com"

func domainOf(email string) string {
	return strings.ToLower(email[strings.LastIndexByte(email, '@')+1:])
}

// Allows reports whether an address is in the allowed domains. With none named, any is.
func (p Provider) Allows(email string) bool {
	return len(p.Domains) == 0 || slices.Contains(p.Domains, domainOf(email))
}

// vouch returns the address in the claims if it is surely this person's, or else "", and says why.
func (p Provider) vouch(c Claims) (email string, why message.Message) {
	email = c.text("email")
	switch {
	case !fault.IsEmail(email):
		return "", message.New("It sent no email address.")
	case p.Issuer == googleIssuer && !googleOwns(c, email):
		// A Google account can be made with any address, and stays verified after that has passed to someone else.
		return "", message.New("Google vouches only for addresses at gmail.com and in Google Workspace.")
	case c.isTrue(verifiedClaim), c.isTrue(domainVerifiedClaim):
		return email, message.New("It has verified the address.")
	case p.TrustAddresses && slices.Contains(p.Domains, domainOf(email)):
		return email, message.New("The address is in a domain for which it is trusted.")
	case p.TrustAddresses:
		return "", message.New("It has not verified the address, and is not trusted for %s.", domainOf(email))
	}
	return "", message.New("It does not say that it has verified the address.")
}

func googleOwns(c Claims, email string) bool {
	return c.text("hd") != "" || domainOf(email) == "gmail.com" || domainOf(email) == "googlemail.com"
}
