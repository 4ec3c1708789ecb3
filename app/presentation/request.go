package presentation

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// RequestType is the typ of a signed request, and after "application/" its media type.
const RequestType = "oauth-authz-req+jwt"

// formatsSupported tells wallets which algorithms we take in each format.
func formatsSupported() map[format.Format]json.RawMessage {
	supported := map[format.Format]json.RawMessage{}
	for _, f := range format.All {
		supported[f] = f.Traits().PresentationSupport
	}
	return supported
}

type requestObject struct {
	Audience     string     `json:"aud"`
	IssuedAt     jws.Date   `json:"iat"`
	Expires      jws.Date   `json:"exp"`
	ClientID     string     `json:"client_id"`
	ResponseType string     `json:"response_type"`
	ResponseMode string     `json:"response_mode"`
	ResponseURI  string     `json:"response_uri"`
	Nonce        string     `json:"nonce"`
	State        CheckID    `json:"state"`
	Query        dcql.Query `json:"dcql_query"`
	Metadata     metadata   `json:"client_metadata"`
}

type metadata struct {
	Name    string                            `json:"client_name"`
	Formats map[format.Format]json.RawMessage `json:"vp_formats_supported"`
}

func (s *Service) challenge(c Check) jws.Challenge {
	nonce := s.Master.MAC(noncePurpose, []byte(c.ID))
	return jws.Challenge{Audience: s.clientID(c.Org), Nonce: base64.RawURLEncoding.EncodeToString(nonce)}
}

// closed says why a check takes no more answers, or is nil.
func (c Check) closed() error {
	switch {
	case c.Open:
		return nil
	case c.Status == Passed:
		return refusal.New(CodeReplayed, "This request has already been answered.")
	}
	return refusal.New(CodeEnded, "This request has ended. Ask for a new QR code.")
}

// byToken finds an open check by the end of its address. An unknown token counts as a guess.
func (s *Service) byToken(ctx context.Context, slug string, token secret.Token) (Check, error) {
	check, genuine := s.Master.Verify(tokenPurpose, token)
	if !genuine {
		return Check{}, s.Throttle.Unknown(ctx, fault.NotFound("There is no such request."))
	}
	c, err := s.one(ctx, s.DB.NewSelect().Where("c.id = ? AND org.slug = ?", CheckID(check), slug))
	if err != nil {
		return c, err
	}
	return c, c.closed()
}

// Request returns the signed request object. It can be read any number of times while the check is open.
func (s *Service) Request(ctx context.Context, slug string, token secret.Token) (string, error) {
	c, err := s.byToken(ctx, slug, token)
	if err != nil {
		return "", err
	}
	signer, err := s.keys.Signer(ctx, c.Org, keyring.ES256)
	if err != nil {
		return "", err
	}
	if err := s.markRead(ctx, c); err != nil {
		return "", err
	}
	challenge := s.challenge(c)
	return signer.Sign(RequestType, requestObject{
		Audience: "https://self-issued.me/v2", IssuedAt: jws.NewDate(s.Now().Add(-jws.Backdate)), Expires: jws.NewDate(c.ExpiresAt),
		ClientID: challenge.Audience, ResponseType: "vp_token", ResponseMode: "direct_post", ResponseURI: s.requestURI(c) + "/response",
		Nonce: challenge.Nonce, State: c.ID, Query: c.Query, Metadata: metadata{Name: c.Org.Name, Formats: formatsSupported()},
	})
}

// markRead records the first time that a wallet fetches the request.
func (s *Service) markRead(ctx context.Context, c Check) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		first, err := db.Changed(tx.ExecContext(ctx, "UPDATE presentation_checks SET read_at = ? WHERE id = ? AND read_at IS NULL", s.Now(), c.ID))
		if err != nil {
			return fmt.Errorf("mark the request as read: %w", err)
		}
		if !first {
			return nil
		}
		return s.Events.Record(ctx, tx, event.From(c.OrgID, event.ByRecipient), c.event(RequestRead))
	})
}
