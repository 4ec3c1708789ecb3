package invitation

import (
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/db"
)

// Path is the page that an invitation's link opens.
const Path = "/invite"

// DefaultLife is how long an invitation lasts unless its maker says otherwise.
const DefaultLife = 14 * 24 * time.Hour

// Action is the one thing that an invitation allows.
type Action string

// ReceiveOffer lets the holder put an offer in a wallet.
const ReceiveOffer Action = "credential.issuance"

// Scope says what kind of thing an invitation's target is.
type Scope string

// ScopeOffer has an offer's id as its target.
const ScopeOffer Scope = "credential.offer"

// Status is where an invitation stands.
type Status string

const (
	Pending    Status = "PENDING"
	Delivered  Status = "DELIVERED"
	Opened     Status = "OPENED"
	InProgress Status = "IN_PROGRESS"
	Claimed    Status = "CLAIMED"
	Exhausted  Status = "EXHAUSTED"
	Revoked    Status = "REVOKED"
	Expired    Status = "EXPIRED"
	Failed     Status = "FAILED"
)

var liveStatuses = []Status{Pending, Delivered, Opened, InProgress}

// Live reports whether the invitation can still be used.
func (s Status) Live() bool { return slices.Contains(liveStatuses, s) }

// Delivery is how far the link has come towards its recipient.
type Delivery string

const (
	Queued       Delivery = "QUEUED"
	Sent         Delivery = "SENT"
	Undelivered  Delivery = "FAILED"
	NotRequested Delivery = "NOT_REQUESTED"
)

// Invitation is what is kept of a link.
type Invitation struct {
	bun.BaseModel `bun:"table:invitations,alias:i"`

	ID               id.Invitation `bun:"id,pk"`
	Org              id.Org        `bun:"org_id"`
	TokenHash        []byte        `bun:"token_hash"`
	Action           Action        `bun:"action"`
	Scope            Scope         `bun:"scope"`
	Target           string        `bun:"target_id"`
	TypeID           id.Type       `bun:"type_id,nullzero"`
	OfferID          id.Offer      `bun:"offer_id,nullzero"`
	BatchID          id.Batch      `bun:"batch_id,nullzero"`
	Status           Status        `bun:"status"` // true to the clock once an invitation has been through this package
	Delivery         Delivery      `bun:"delivery_state"`
	DeliveryAttempts int           `bun:"delivery_attempts"`
	FailureReason    string        `bun:"failure_reason,nullzero"`
	Email            string        `bun:"email,nullzero"`
	RecipientName    string        `bun:"recipient_name"`
	CreatedBy        id.Person     `bun:"created_by,nullzero"`
	CreatedAt        time.Time     `bun:"created_at"`
	ExpiresAt        time.Time     `bun:"expires_at"`
	OpenedAt         time.Time     `bun:"opened_at,nullzero"`
	ClaimedAt        time.Time     `bun:"claimed_at,nullzero"`
	LastActionAt     time.Time     `bun:"last_action_at,nullzero"`
}

// settle applies expiry, which the stored status may not show.
func (i *Invitation) settle(now time.Time) {
	if i.Status.Live() && !now.Before(i.ExpiresAt) {
		i.Status = Expired
	}
}

func (i Invitation) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Invitation: i.ID, Offer: i.OfferID, CredentialType: i.TypeID}
}

func (s *Service) record(ctx context.Context, tx bun.Tx, source event.Source, happened event.Type, invitations []Invitation) error {
	events := make([]event.Event, len(invitations))
	for n, i := range invitations {
		events[n] = i.event(happened)
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// byToken finds an invitation of any status. An unknown token counts as a guess.
func (s *Service) byToken(ctx context.Context, token secret.Token) (Invitation, error) {
	var i Invitation
	err := s.DB.NewSelect().Model(&i).Where("token_hash = ?", token.Hash()).Scan(ctx)
	if db.IsMissing(err) {
		return i, s.Throttle.Unknown(ctx, fault.NotFound("We do not know this invitation. Check that you copied the whole link from your email."))
	}
	i.settle(s.Now())
	return i, err
}

// lock reads the invitation again, and holds its row. Lock its offer first.
func (s *Service) lock(ctx context.Context, tx bun.Tx, i *Invitation) error {
	err := tx.NewSelect().Model(i).WherePK().For("NO KEY UPDATE").Scan(ctx)
	i.settle(s.Now())
	return err
}
