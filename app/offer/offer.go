package offer

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

// Status is where an offer stands.
type Status string

const (
	Ready    Status = "ready_to_claim"
	Claimed  Status = "claimed"
	Declined Status = "declined"
	Revoked  Status = "revoked"
	Expired  Status = "expired"
)

// IdentityCheck is what a recipient must pass before any route gives out the offer.
type IdentityCheck string

const (
	NoCheck   IdentityCheck = ""
	EmailCode IdentityCheck = "email_code"
	OIDC      IdentityCheck = "oidc"
)

// CollectionID names a collection of offers.
type CollectionID = id.Of[Collection]

// Offer is a credential that waits for its recipient. Accepting it creates the grant, unless it was made for one.
type Offer struct {
	bun.BaseModel `bun:"table:offers,alias:offer"`

	ID            id.Offer     `bun:"id,pk"`
	OrgID         id.Org       `bun:"org_id"`
	TypeID        id.Type      `bun:"type_id"`
	ProfileID     id.Profile   `bun:"profile_id"`
	CollectionID  CollectionID `bun:"collection_id,nullzero"`
	PersonID      id.Person    `bun:"person_id,nullzero"`
	GrantID       id.Grant     `bun:"grant_id,nullzero"`
	ForGrant      bool         `bun:"for_grant"`
	Email         string       `bun:"email,nullzero"`
	RecipientName string       `bun:"recipient_name"`
	grant.Facts
	Claims        grant.Claims  `bun:"claims,type:jsonb"`
	Names         []string      `bun:"credential_names,array"`
	W3CTypes      []string      `bun:"credential_types,array"`
	ExpiresAt     time.Time     `bun:"expires_at,nullzero"` // the credential's
	InternalID    string        `bun:"internal_id,nullzero"`
	IdentityCheck IdentityCheck `bun:"identity_check,nullzero"`

	// KnownName stands in for a RecipientName that staff left out: it is what the owner of the address was called at the time.
	KnownName string `bun:"known_name"`
	// Blanket is set for an offer from a poster or a list, or with a changed address. Its maker was shown no revocation, so it cannot undo one.
	Blanket bool `bun:"blanket"`
	// SharesAddress is set if it was made together with an offer to someone else at the same address.
	SharesAddress bool `bun:"shares_address"`

	TxCodeMAC      []byte `bun:"tx_code_mac,nullzero"`
	UsedTxCodeMAC  []byte `bun:"used_tx_code_mac,nullzero"` // of the code that a wallet has used, which still guards the certificate
	TxCodeFailures int    `bun:"tx_code_failures"`

	Status              Status    `bun:"status"` // with expiry applied, when read through this package
	IssuerDID           string    `bun:"issuer_did,nullzero"`
	SubjectDID          string    `bun:"subject_did,nullzero"`
	ClaimedAt           time.Time `bun:"claimed_at,nullzero"`
	CollectedAt         time.Time `bun:"collected_at,nullzero"`
	RevokedAt           time.Time `bun:"revoked_at,nullzero"`
	RevokedBy           id.Person `bun:"revoked_by,nullzero"`
	RevocationReason    string    `bun:"revocation_reason"`
	EmailSent           bool      `bun:"email_sent"`
	RevocationEmailSent bool      `bun:"revocation_email_sent"`

	Search    string    `bun:"search"`
	CreatedBy id.Person `bun:"created_by,nullzero"`
	UpdatedBy id.Person `bun:"updated_by,nullzero"`
	CreatedAt time.Time `bun:"created_at"`
	UpdatedAt time.Time `bun:"updated_at"`

	Org     account.Org     `bun:"rel:belongs-to,join:org_id=id"`
	Type    grant.Type      `bun:"rel:belongs-to,join:type_id=id"`
	Profile account.Profile `bun:"rel:belongs-to,join:profile_id=id"`
	Grant   grant.Grant     `bun:"rel:belongs-to,join:grant_id=id"` // without its own relations; zero until there is one

	Collection Collection `bun:"rel:belongs-to,join:collection_id=id"` // read only for staff
}

// Recipient is the best that we have for a name, or "".
func (o Offer) Recipient() string { return cmp.Or(o.RecipientName, o.Email) }

// Expiry is when the credential runs out, or would if it were claimed at now. It is zero for never.
func (o Offer) Expiry(now time.Time) time.Time {
	if o.GrantID != "" || !o.ExpiresAt.IsZero() {
		return o.ExpiresAt
	}
	return o.Type.Complete(o.Facts, o.Org.Day(now)).LastDay.End(o.Org.Location())
}

// at applies an expiry, which the stored status may not show. A zero expiry is never.
func (s Status) at(now, expiresAt time.Time) Status {
	if (s == Ready || s == Claimed) && !expiresAt.IsZero() && !now.Before(expiresAt) {
		return Expired
	}
	return s
}

// applyExpiry marks an offer whose date has passed as expired, and brings its grant up to now.
func (o *Offer) applyExpiry(now time.Time) {
	o.Status = o.Status.at(now, o.ExpiresAt)
	o.Grant.ApplyDates(now)
}

// index sets the words that search finds the offer by.
func (o *Offer) index() {
	parts := append([]string{o.Email, o.RecipientName, o.InternalID, o.Number}, o.Names...)
	for _, claim := range o.Type.Claims.Show(o.Claims) {
		parts = append(parts, claim.Text)
	}
	o.Search = text.SearchVector(parts...)
}

// Event is an event about the offer.
func (o Offer) Event(happened event.Type) event.Event { return o.Summary().Event(happened) }

// Unavailable marks a refusal because the offer can no longer be accepted or collected.
const Unavailable fault.Code = "offer_unavailable"

// Open refuses an offer that cannot reach a wallet: one that has ended, or whose grant does not count.
func (o Offer) Open() error {
	if err := o.Summary().Open(); err != nil {
		return err
	}
	switch {
	case o.Grant.ID == "" || o.Grant.Status == grant.Active:
		return nil
	case o.Grant.Status == grant.Suspended:
		return fault.Conflict("This credential is suspended.").WithCode(Unavailable)
	}
	return fault.Conflict("This credential is no longer active.").WithCode(Unavailable)
}

func withParts(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Relation("Org").Relation("Type").Relation("Profile").Relation("Grant")
}

// one reads the offer through a prepared statement, since planning its joins takes longer than running them.
func (s *Service) one(ctx context.Context, q bun.IDB, offerID id.Offer, also ...func(*bun.SelectQuery) *bun.SelectQuery) (Offer, error) {
	var o Offer
	err := q.NewSelect().Conn(db.Bound(q, offerID)).Model(&o).Apply(withParts).Apply(also...).Where("offer.id = $1").Scan(ctx)
	if err != nil {
		return o, fault.IfMissing(fmt.Errorf("load the offer: %w", err), "There is no such offer.")
	}
	o.applyExpiry(s.Now())
	return o, nil
}

// Load reads an offer of any organisation. The caller has reached it by a token, or checks who may see it.
func (s *Service) Load(ctx context.Context, q bun.IDB, offerID id.Offer) (Offer, error) {
	return s.one(ctx, q, offerID)
}

// Lock is Load, and holds the offer's row until the transaction ends.
func (s *Service) Lock(ctx context.Context, tx bun.Tx, offerID id.Offer) (Offer, error) {
	return s.one(ctx, tx, offerID, func(q *bun.SelectQuery) *bun.SelectQuery { return q.For("NO KEY UPDATE OF offer") })
}

// Get returns an offer to staff who may read its type.
func (s *Service) Get(ctx context.Context, by account.Actor, offerID id.Offer) (Offer, error) {
	o, err := s.one(ctx, s.DB, offerID, func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Relation("Collection").Where("offer.org_id = ?", by.Org.ID)
	})
	if err != nil {
		return o, err
	}
	return o, o.Type.RequireReader(by)
}

// RequireIssuer refuses an actor who may not change the offer or obtain a way to claim it.
func (o Offer) RequireIssuer(by account.Actor) error {
	if o.OrgID != by.Org.ID {
		return fault.NotFound("There is no such offer.")
	}
	if err := o.Type.RequireIssuer(by); err != nil {
		return err
	}
	return by.RefuseSelf(o.PersonID, o.Email)
}

// Promised is the grant that the offer has made, or would make at now, with its type and profile. It is for wording.
func (o Offer) Promised(now time.Time) grant.Grant {
	g := o.Grant
	if g.ID == "" {
		g = grant.Grant{HolderName: cmp.Or(o.Name(), o.KnownName), Facts: o.Type.Complete(o.Facts, o.Org.Day(now)), Claims: o.Claims}
		g.LastDay = o.Org.Day(o.Expiry(now))
	}
	g.Type, g.Profile = o.Type, o.Profile
	return g
}
