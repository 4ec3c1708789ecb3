package invitation

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// DefaultLife is how long an invitation lasts unless its maker says otherwise.
const DefaultLife = 14 * 24 * time.Hour

// Action is the one thing that an invitation allows.
type Action string

const (
	ReceiveOffer      Action = "credential.issuance"
	PresentCredential Action = "credential.verification"
	VerifyIdentity    Action = "idv.verification"
	FoundOrganisation Action = "tenant.onboarding"
)

// Actions lists them all.
var Actions = []Action{ReceiveOffer, PresentCredential, VerifyIdentity, FoundOrganisation}

// Scope says what kind of thing an invitation's target is. Callers may use scopes of their own, which Laurel only keeps.
type Scope string

const (
	ScopeOffer    Scope = "credential.offer"  // an offer's id
	ScopeType     Scope = "credential.type"   // a type's value
	ScopeBatchRow Scope = "tabular.batch_row" // a row of a batch's list
	ScopeEmail    Scope = "recipient.email"   // only the recipient, who is not named again in the target
)

// Usage says whether one person may use an invitation, or several.
type Usage string

const (
	SingleUse Usage = "SINGLE_USE"
	MultiUse  Usage = "MULTI_USE"
)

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

// Statuses lists them all.
var Statuses = []Status{Pending, Delivered, Opened, InProgress, Claimed, Exhausted, Revoked, Expired, Failed}

var liveStatuses = []Status{Pending, Delivered, Opened, InProgress}

// Live reports whether the invitation can still be used.
func (s Status) Live() bool { return slices.Contains(liveStatuses, s) }

// Delivery is how far the link has come towards its recipient.
type Delivery string

const (
	Held         Delivery = "PENDING" // sealed, until staff download it
	Queued       Delivery = "QUEUED"
	Sent         Delivery = "SENT"
	Arrived      Delivery = "DELIVERED"
	Bounced      Delivery = "BOUNCED"
	Undelivered  Delivery = "FAILED"
	NotRequested Delivery = "NOT_REQUESTED"
)

// Deliveries lists them all.
var Deliveries = []Delivery{Held, Queued, Sent, Arrived, Bounced, Undelivered, NotRequested}

// Invitation is what is kept of a link.
type Invitation struct {
	bun.BaseModel `bun:"table:invitations,alias:i"`

	ID         id.Invitation `bun:"id,pk"`
	Org        id.Org        `bun:"org_id"`
	TokenHash  []byte        `bun:"token_hash"`
	Action     Action        `bun:"action"`
	Scope      Scope         `bun:"scope"`
	Target     string        `bun:"target_id"`
	TypeID     id.Type       `bun:"type_id,nullzero"`
	OfferID    id.Offer      `bun:"offer_id,nullzero"`
	BatchID    id.Batch      `bun:"batch_id,nullzero"`
	SourceItem string        `bun:"source_item_id,nullzero"`
	Origin     Origin        `bun:"embed:origin_"`
	Context    Context       `bun:"context,type:jsonb,nullzero"`
	Details    *Details      `bun:"details,type:jsonb,nullzero"`

	Check         offer.IdentityCheck `bun:"identity_check,nullzero"` // besides any that its offer has
	CheckFailures int                 `bun:"check_failures"`
	ForHolder     bool                `bun:"for_holder"` // made by the signed-in holder, for themselves

	Status         Status        `bun:"status"` // with expiry applied, when read through this package
	MaxRedemptions int           `bun:"max_redemptions,nullzero"`
	UsageCount     int           `bun:"usage_count"`
	Parent         id.Invitation `bun:"parent_id,nullzero"`
	Replaces       id.Invitation `bun:"replaces_id,nullzero"`
	ReplacedBy     id.Invitation `bun:"replaced_by,nullzero"`
	Withdrawn      bool          `bun:"withdrawn"` // it may not be resent or renewed
	Lasting        bool          `bun:"lasting"`   // though used, it gives the certificate
	Outcome        Outcome       `bun:"embed:outcome_"`

	Delivery         Delivery     `bun:"delivery_state"`
	DeliveryAttempts int          `bun:"delivery_attempts"`
	Channels         []Preference `bun:"channels,type:jsonb,nullzero"`
	ChannelIndex     int          `bun:"channel_index"`
	Wording          *Wording     `bun:"wording,type:jsonb,nullzero"`
	SealedToken      []byte       `bun:"sealed_token,nullzero"`
	FailureKind      FailureKind  `bun:"failure_kind,nullzero"`
	FailureReason    Reason       `bun:"failure_reason,nullzero"`

	Email         string    `bun:"email,nullzero"`
	RecipientName string    `bun:"recipient_name"`
	Addresses     []Address `bun:"addresses,type:jsonb,nullzero"`

	CreatedBy    id.Person `bun:"created_by,nullzero"`
	CreatedAt    time.Time `bun:"created_at"`
	ExpiresAt    time.Time `bun:"expires_at"`
	OpenedAt     time.Time `bun:"opened_at,nullzero"`
	ClaimedAt    time.Time `bun:"claimed_at,nullzero"`
	LastActionAt time.Time `bun:"last_action_at,nullzero"`

	TypeLabel string `bun:"type_label,scanonly"` // set by List and Get
}

// Origin is the caller's own note of where an invitation came from.
type Origin struct {
	Kind string `bun:"kind,nullzero" json:"kind"`
	ID   string `bun:"id,nullzero" json:"id"`
}

// Outcome is what using an invitation led to: a grant, an identity check, a presentation or an organisation.
type Outcome struct {
	Type string `bun:"type,nullzero" json:"type"`
	ID   string `bun:"id,nullzero" json:"id"`
}

// Usage says whether the invitation is for one person.
func (i Invitation) Usage() Usage {
	if i.Shared() {
		return MultiUse
	}
	return SingleUse
}

// Shared reports whether the invitation is multi-use.
func (i Invitation) Shared() bool { return i.MaxRedemptions > 0 }

// Used reports whether the invitation has done all that it may.
func (i Invitation) Used() bool { return i.Status == Claimed || i.Status == Exhausted }

// Recipient lists the recipient's addresses, the primary one first. It may be empty.
func (i Invitation) Recipient() []Address {
	if len(i.Addresses) == 0 && i.Email != "" {
		return []Address{{Channel: Email, Address: i.Email, Name: i.RecipientName}}
	}
	return i.Addresses
}

// applyExpiry marks a live invitation whose time has run out, which the stored status may not show.
func (i *Invitation) applyExpiry(now time.Time) {
	if i.Status.Live() && !now.Before(i.ExpiresAt) {
		i.Status = Expired
	}
}

func (i Invitation) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Invitation: i.ID, Offer: i.OfferID, CredentialType: i.TypeID}
}

// noted is an event with a code and a note. The audit trail shows a note as it was stored, so this one is in English.
func (i Invitation) noted(happened event.Type, code string, reason Reason) event.Event {
	e := i.event(happened)
	e.Code = code
	e.Note = reason.String()
	return e
}

func (s *Service) record(ctx context.Context, tx bun.Tx, source event.Source, happened event.Type, invitations []Invitation) error {
	events := make([]event.Event, len(invitations))
	for n, i := range invitations {
		events[n] = i.event(happened)
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// lock reads the invitation again, and holds its row. Lock its offer first.
func (s *Service) lock(ctx context.Context, tx bun.Tx, i *Invitation) error {
	err := tx.NewSelect().Model(i).WherePK().For("NO KEY UPDATE").Scan(ctx)
	if err != nil {
		return fmt.Errorf("lock the invitation: %w", err)
	}
	i.applyExpiry(s.Now())
	return nil
}

// save stores all that can change of an invitation that the caller has locked, and records what happened to it.
func (s *Service) save(ctx context.Context, tx bun.Tx, source event.Source, i *Invitation, events ...event.Event) error {
	i.LastActionAt = s.Now()
	if !i.Status.Live() {
		i.SealedToken = nil
	}
	_, err := tx.NewUpdate().Model(i).WherePK().Column("status", "usage_count", "check_failures", "outcome_type", "outcome_id",
		"delivery_state", "delivery_attempts", "channel_index", "sealed_token", "failure_kind", "failure_reason",
		"opened_at", "claimed_at", "last_action_at").Returning("NULL").Exec(ctx)
	if err != nil {
		return fmt.Errorf("save the invitation: %w", err)
	}
	return s.Events.Record(ctx, tx, source, events...)
}
