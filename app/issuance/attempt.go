package issuance

import (
	"context"
	"fmt"
	"net/url"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Step is how far a wallet has come.
type Step string

const (
	StepCreated             Step = "OFFER_CREATED"
	StepOfferRead           Step = "OFFER_URI_RETRIEVED"
	StepTokenRequested      Step = "ACCESS_TOKEN_REQUESTED" // and the transaction code was missing or wrong
	StepTokenCreated        Step = "ACCESS_TOKEN_CREATED"
	StepCredentialRequested Step = "CREDENTIAL_REQUEST_RECEIVED" // and the wallet was told to fetch a new nonce
	StepIssued              Step = "CREDENTIAL_ISSUED"
	StepAccepted            Step = "NOTIFICATION_CREDENTIAL_ACCEPTED"
	StepDeleted             Step = "NOTIFICATION_CREDENTIAL_DELETED"
	StepStoreFailed         Step = "NOTIFICATION_CREDENTIAL_FAILURE"
	StepError               Step = "ERROR"
)

// Attempt is one run of the protocol for an offer.
type Attempt struct {
	bun.BaseModel `bun:"table:wallet_attempts,alias:attempt"`

	TokenHash  []byte        `bun:"token_hash,pk"`
	Offer      id.Offer      `bun:"offer_id"`
	Invitation id.Invitation `bun:"invitation_id,nullzero"`
	Version    Version       `bun:"version"`
	Step       Step          `bun:"step"`
	CreatedAt  time.Time     `bun:"created_at"`
	UpdatedAt  time.Time     `bun:"updated_at"`
	ExpiresAt  time.Time     `bun:"expires_at"` // of its code
	CodeUsedAt time.Time     `bun:"code_used_at,nullzero"`
	EndedAt    time.Time     `bun:"ended_at,nullzero"`
}

// Scannable reports whether the attempt's QR code would still work.
func (a Attempt) Scannable(now time.Time) bool {
	return a.CodeUsedAt.IsZero() && a.EndedAt.IsZero() && now.Before(a.ExpiresAt)
}

// InProgress reports whether a wallet has taken the code and may yet collect.
func (a Attempt) InProgress(now time.Time) bool {
	return a.EndedAt.IsZero() && !a.CodeUsedAt.IsZero() && now.Before(a.CodeUsedAt.Add(TokenLife))
}

func (a Attempt) event(happened event.Type, o offer.Summary) event.Event {
	e := o.Event(happened)
	e.Invitation = a.Invitation
	return e
}

// Started is a new attempt, as a page or an API hands it out.
type Started struct {
	Token     secret.Token
	URI       string // openid-credential-offer://…
	ExpiresAt time.Time
}

// Speaks reports whether wallets of a version know the format.
func (v Version) Speaks(f format.Format) bool { return v != Draft11 || !f.Traits().AfterDraft11 }

// Begin starts an attempt for an offer that the caller has locked, and has the right to give out.
func (s *Service) Begin(ctx context.Context, tx bun.Tx, source event.Source, o offer.Offer, invitation id.Invitation, v Version) (Started, error) {
	if err := o.Open(); err != nil {
		return Started{}, err
	}
	if !v.Speaks(o.Type.Format) {
		return Started{}, fault.Invalid("Wallets of draft 11 cannot hold %s, whose format is %s. Use draft 13 or later.", o.Type.Label, o.Type.Format)
	}
	if err := s.makeRoom(ctx, tx, o.ID); err != nil {
		return Started{}, err
	}
	token, now := secret.NewToken(), s.Now()
	a := Attempt{
		TokenHash: token.Hash(), Offer: o.ID, Invitation: invitation, Version: v, Step: StepCreated,
		CreatedAt: now, UpdatedAt: now, ExpiresAt: now.Add(CodeLife),
	}
	if _, err := tx.NewInsert().Model(&a).Returning("NULL").Exec(ctx); err != nil {
		return Started{}, fmt.Errorf("store the attempt: %w", err)
	}
	reference := Issuer{o.Org.Slug, v}.URL(s.Site) + "/offers/" + string(token)
	started := Started{Token: token, URI: "openid-credential-offer://?credential_offer_uri=" + url.QueryEscape(reference), ExpiresAt: a.ExpiresAt}
	repeated, err := event.Happened(ctx, tx, invitation, Offered)
	if err != nil {
		return Started{}, err
	}
	if repeated {
		return started, nil
	}
	return started, s.Events.Record(ctx, tx, source, a.event(Offered, o.Summary()))
}

// MaxOpenAttempts bounds the rows of one offer, whose page makes an attempt each time that it is opened.
const MaxOpenAttempts = 10

// makeRoom deletes the stalest open attempts of an offer, so that one more fits. One that a wallet is busy with goes last.
func (s *Service) makeRoom(ctx context.Context, tx bun.Tx, offerID id.Offer) error {
	return db.Later(ctx, tx, db.Statement{
		Doing: "delete the stalest attempts",
		SQL: `DELETE FROM wallet_attempts WHERE token_hash = ANY (ARRAY(SELECT token_hash FROM wallet_attempts WHERE offer_id = $1 AND ended_at IS NULL
			ORDER BY step <> $2 AND updated_at > $3 DESC, updated_at DESC OFFSET $4))`,
		Args: []any{offerID, StepCreated, s.Now().Add(-CodeLife), MaxOpenAttempts - 1},
	})
}

// EndForOffer stops every open attempt of an offer that the caller has locked.
func (s *Service) EndForOffer(ctx context.Context, tx bun.Tx, offerID id.Offer) error {
	_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET ended_at = ? WHERE offer_id = ? AND ended_at IS NULL", s.Now(), offerID)
	if err != nil {
		return fmt.Errorf("end the offer's attempts: %w", err)
	}
	return nil
}

// EndForInvitations stops the open attempts that the invitations started on the offers.
func (s *Service) EndForInvitations(ctx context.Context, tx bun.Tx, offers []id.Offer, invitations []id.Invitation) error {
	if len(offers) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET ended_at = ? WHERE offer_id IN (?) AND invitation_id IN (?) AND ended_at IS NULL",
		s.Now(), bun.List(offers), bun.List(invitations))
	if err != nil {
		return fmt.Errorf("end the invitations' attempts: %w", err)
	}
	return nil
}

// Attempt finds an attempt by its token.
func (s *Service) Attempt(ctx context.Context, token secret.Token) (Attempt, error) {
	a := Attempt{TokenHash: token.Hash()}
	err := s.DB.NewSelect().Model(&a).WherePK().Scan(ctx)
	return a, fault.IfMissing(err, "There is no such offer.")
}

// Latest returns the attempt that says most about an offer: the last that a wallet touched. It is zero if there is none.
func (s *Service) Latest(ctx context.Context, offerID id.Offer) (Attempt, error) {
	var a Attempt
	err := s.DB.NewSelect().Model(&a).Where("offer_id = ?", offerID).OrderExpr("step = ?, updated_at DESC", StepCreated).Limit(1).Scan(ctx)
	if db.IsMissing(err) {
		return Attempt{}, nil
	}
	if err != nil {
		return Attempt{}, fmt.Errorf("load the latest attempt: %w", err)
	}
	return a, nil
}
