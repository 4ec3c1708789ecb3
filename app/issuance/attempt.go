package issuance

import (
	"context"
	"net/url"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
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

func (a Attempt) event(happened event.Type, o offer.Offer) event.Event {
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

// Speaks reports whether wallets of a version know the format. Draft 11 has no SD-JWT.
func (v Version) Speaks(f format.Format) bool { return v != Draft11 || f != format.SDJWT }

// Begin starts an attempt for an offer that the caller has locked, and has the right to give out.
func (s *Service) Begin(ctx context.Context, tx bun.Tx, source event.Source, o offer.Offer, invitation id.Invitation, v Version) (Started, error) {
	if err := o.Open(); err != nil {
		return Started{}, err
	}
	if !v.Speaks(o.Type.Format) {
		return Started{}, fault.Invalid("Wallets of draft 11 cannot hold %s, whose format is dc+sd-jwt. Use draft 13 or later.", o.Type.Label)
	}
	token, now := secret.NewToken(), s.Now()
	a := Attempt{
		TokenHash: token.Hash(), Offer: o.ID, Invitation: invitation, Version: v, Step: StepCreated,
		CreatedAt: now, UpdatedAt: now, ExpiresAt: now.Add(CodeLife),
	}
	if _, err := tx.NewInsert().Model(&a).Returning("NULL").Exec(ctx); err != nil {
		return Started{}, err
	}
	reference := Issuer{o.Org.Slug, v}.URL(s.Site) + "/offers/" + string(token)
	started := Started{Token: token, URI: "openid-credential-offer://?credential_offer_uri=" + url.QueryEscape(reference), ExpiresAt: a.ExpiresAt}
	return started, s.Events.RecordOnce(ctx, tx, source, a.event(Offered, o))
}

// EndForOffer stops every open attempt of an offer that the caller has locked.
func (s *Service) EndForOffer(ctx context.Context, tx bun.Tx, offerID id.Offer) error {
	_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET ended_at = ? WHERE offer_id = ? AND ended_at IS NULL", s.Now(), offerID)
	return err
}

// EndForInvitations stops the open attempts that the invitations started on the offers.
func (s *Service) EndForInvitations(ctx context.Context, tx bun.Tx, offers []id.Offer, invitations []id.Invitation) error {
	if len(offers) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET ended_at = ? WHERE offer_id IN (?) AND invitation_id IN (?) AND ended_at IS NULL",
		s.Now(), bun.List(offers), bun.List(invitations))
	return err
}

// Attempt finds an attempt by its token.
func (s *Service) Attempt(ctx context.Context, token secret.Token) (Attempt, error) {
	a := Attempt{TokenHash: token.Hash()}
	return a, fault.IfMissing(s.DB.NewSelect().Model(&a).WherePK().Scan(ctx), "There is no such offer.")
}

// Latest returns the attempt that says most about an offer: the last that a wallet touched. It is zero if there is none.
func (s *Service) Latest(ctx context.Context, offerID id.Offer) (Attempt, error) {
	var a Attempt
	err := s.DB.NewSelect().Model(&a).Where("offer_id = ?", offerID).OrderExpr("step = ?, updated_at DESC", StepCreated).Limit(1).Scan(ctx)
	if db.IsMissing(err) {
		return Attempt{}, nil
	}
	return a, err
}

// find reads an attempt and an outline of its offer for a wallet, in one round trip with any other statements.
// One that is missing, or another issuer's, counts as a guess and gives unknown.
func (s *Service) find(ctx context.Context, i Issuer, token secret.Token, outline offer.Outline, unknown error, also ...db.Statement) (a Attempt, o offer.Offer, err error) {
	if token == "" {
		return a, o, s.Throttle.Unknown(ctx, unknown)
	}
	a.TokenHash = token.Hash()
	err = db.Now(ctx, s.DB, append(also, db.Statement{
		SQL: "SELECT " + outline.Columns + `, coalesce(a.invitation_id::text, ''), a.version, a.step, a.expires_at, a.code_used_at, a.ended_at
			FROM ` + offer.OutlineTables + " JOIN wallet_attempts a ON a.offer_id = offer.id WHERE a.token_hash = $1",
		Args: []any{a.TokenHash},
		Read: func(rows pgx.Rows) (err error) {
			if o = (offer.Offer{}); !rows.Next() {
				return nil
			}
			o, err = s.offers.ScanOutline(rows, outline,
				&a.Invitation, &a.Version, &a.Step, &a.ExpiresAt, (*zeronull.Timestamptz)(&a.CodeUsedAt), (*zeronull.Timestamptz)(&a.EndedAt))
			return err
		},
	})...)
	if err == nil && (o.ID == "" || i != Issuer{o.Org.Slug, a.Version}) {
		return a, o, s.Throttle.Unknown(ctx, unknown)
	}
	a.Offer = o.ID
	return a, o, err
}

// advance makes a wallet's change and, if it took effect, puts it on the timeline.
func (s *Service) advance(ctx context.Context, q bun.IDB, a Attempt, o offer.Offer, happened event.Type, c event.Change) (bool, error) {
	return s.Events.RecordChange(ctx, q, event.From(o.OrgID, event.ByRecipient), a.event(happened, o), c)
}

// recordedFailures bounds what a wallet in a loop can add to a timeline.
var recordedFailures = throttle.Rule{Name: "wallet-failure", Limit: 20, Window: 24 * time.Hour}

// fail puts a refusal on the offer's timeline, since wallets show only a generic error, and returns it.
func (s *Service) fail(ctx context.Context, a Attempt, o offer.Offer, step Step, refusal *fault.Error) error {
	if err := s.Throttle.Take(ctx, recordedFailures, string(a.TokenHash)); fault.Is(err, fault.KindThrottled) {
		return refusal
	} else if err != nil {
		return err
	}
	if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.recordFailure(ctx, tx, a, o, step, refusal) }); err != nil {
		return err
	}
	return refusal
}

// recordFailure leaves the step alone where the attempt has moved on, so that a replay cannot mark a good run as failed.
func (s *Service) recordFailure(ctx context.Context, tx bun.Tx, a Attempt, o offer.Offer, step Step, refusal *fault.Error) error {
	if step != "" {
		_, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET step = ?, updated_at = ? WHERE token_hash = ? AND step = ? AND ended_at IS NULL",
			step, s.Now(), a.TokenHash, a.Step)
		if err != nil {
			return err
		}
	}
	failed := a.event(Failed, o)
	failed.Code, failed.Note = string(refusal.Code), refusal.Message.String()
	return s.Events.Record(ctx, tx, event.From(o.OrgID, event.ByRecipient), failed)
}
