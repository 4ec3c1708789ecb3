package invitation

import (
	"net/url"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// MaxLife is the longest that an invitation may last.
const MaxLife = 5 * 365 * 24 * time.Hour

// Terms are what the invitations of one minting have in common.
type Terms struct {
	Life     time.Duration // DefaultLife if zero
	Mail     bool          // to each recipient who has an address, unless channels are named
	Channels []Preference  // for the items that name none
	Bulk     bool          // behind ordinary mail, at the configured rate
	Subject  string        // in place of the usual one
	Heading  string        // likewise
	Lead     []string      // paragraphs in place of the usual first one
	Landing  string        // a URL with {token} in it, in place of the invite page
	Batch    id.Batch
}

// Wording is the part of the terms that a later message about the same invitation repeats.
type Wording struct {
	Subject string   `json:"subject,omitzero"`
	Heading string   `json:"heading,omitzero"`
	Lead    []string `json:"lead,omitzero"`
	Landing string   `json:"landing,omitzero"`
}

func (t Terms) wording() *Wording {
	if t.Subject == "" && t.Heading == "" && len(t.Lead) == 0 && t.Landing == "" {
		return nil
	}
	return &Wording{Subject: t.Subject, Heading: t.Heading, Lead: t.Lead, Landing: t.Landing}
}

// Seconds turns a ttlSeconds into a life, or refuses it.
func Seconds(ttl int64) (time.Duration, error) {
	const most = int64(MaxLife / time.Second)
	if ttl < 1 || ttl > most {
		return 0, fault.Field("ttlSeconds", "ttlSeconds must be from 1 to %d, which is five years.", most)
	}
	return time.Duration(ttl) * time.Second, nil
}

// Check tidies terms that came from outside, or refuses them.
func (t *Terms) Check() error {
	var c fault.Check
	if t.Life < 0 || t.Life > MaxLife {
		c.Add("life", "An invitation can last five years at most.")
	}
	t.Subject = c.Line("emailSubject", "subject", t.Subject, 200)
	t.Channels = checkChannels(&c, t.Channels)
	t.Landing = c.Line("landingUrlTemplate", "landing URL", t.Landing, 2000)
	if t.Landing != "" && !isLandingTemplate(t.Landing) {
		c.Add("landingUrlTemplate", "The landing URL must look like https://example.org/invite?t={token}.")
	}
	return c.Err()
}

// isLandingTemplate reports whether template is a web address with a place for the token.
func isLandingTemplate(template string) bool {
	filled := fillLanding(template, "token")
	if filled == template || strings.Contains(filled, " ") {
		return false
	}
	u, err := url.Parse(filled)
	if err != nil {
		return false
	}
	return (u.Scheme == "https" || u.Scheme == "http") && u.Host != ""
}

func fillLanding(template string, token secret.Token) string {
	for _, placeholder := range []string{"{{token}}", "${token}", "{token}"} {
		template = strings.ReplaceAll(template, placeholder, string(token))
	}
	return template
}

// Link is the address to give to the recipient.
func (s *Service) Link(token secret.Token) string { return s.Site.Link(address.Invite, token) }

// Landing is Link, unless the invitation was minted with a landing page of its own.
func (s *Service) Landing(m Minted) string {
	if m.Wording == nil || m.Wording.Landing == "" {
		return s.Link(m.Token)
	}
	return fillLanding(m.Wording.Landing, m.Token)
}
