package offer

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
)

// Outline is as much of an offer as a wallet's step looks at, which is far less than Load reads.
type Outline struct {
	// Columns come first in a query for ScanOutline, from OutlineTables.
	Columns string
	targets func(*Offer) []any
}

// OutlineTables are where an outline's columns come from.
const OutlineTables = "offers offer JOIN credential_types t ON t.id = offer.type_id JOIN organisations org ON org.id = offer.org_id"

// Brief is enough for Open, Event and NeedsTxCode, and to name the offer to a wallet.
var Brief = Outline{
	`offer.id::text, offer.org_id::text, offer.type_id::text, offer.profile_id::text, coalesce(offer.person_id::text, ''), coalesce(offer.grant_id::text, ''),
		offer.expires_at, offer.tx_code_mac, offer.status, org.slug, t.value, t.format, (SELECT is_default FROM profiles WHERE id = offer.profile_id)`,
	func(o *Offer) []any {
		return []any{
			&o.ID, &o.OrgID, &o.TypeID, &o.ProfileID, &o.PersonID, &o.GrantID,
			(*zeronull.Timestamptz)(&o.ExpiresAt), &o.TxCodeMAC, &o.Status, &o.Org.Slug, &o.Type.Value, &o.Type.Format, &o.Profile.Default,
		}
	},
}

// Signable is also enough to Accept the offer and sign its credential. Accept does not read it again, but fails with ErrStale if it has changed.
var Signable = Outline{
	Brief.Columns + `, offer.xmin, coalesce(offer.email, ''), offer.recipient_name, offer.claims, offer.credential_names, offer.credential_types,
		offer.for_grant, coalesce(offer.created_by::text, ''), coalesce(offer.updated_by::text, ''), coalesce(offer.issuer_did, ''), coalesce(offer.subject_did, ''),
		offer.claimed_at, offer.collected_at, org.time_zone, coalesce(t.valid_for_days, 0),
		offer.email IS NOT NULL AND (SELECT id FROM people WHERE lower(email) = lower(offer.email) AND org_id = offer.org_id) IS NULL`,
	func(o *Offer) []any {
		return append(Brief.targets(o), &o.version, &o.Email, &o.RecipientName, &o.Claims, &o.Names, &o.W3CTypes,
			&o.ForGrant, &o.CreatedBy, &o.UpdatedBy, &o.IssuerDID, &o.SubjectDID,
			(*zeronull.Timestamptz)(&o.ClaimedAt), (*zeronull.Timestamptz)(&o.CollectedAt), &o.Org.TimeZone, &o.Type.ValidForDays, &o.stranger)
	},
}

// ScanOutline reads an outline, and any further columns into more.
func (s *Service) ScanOutline(row pgx.Row, outline Outline, more ...any) (o Offer, err error) {
	err = row.Scan(append(outline.targets(&o), more...)...)
	o.Org.ID, o.Type.ID, o.Profile.ID = o.OrgID, o.TypeID, o.ProfileID
	o.settle(s.Now())
	return o, err
}

// ErrStale ends a transaction that accepted a Signable outline of an offer which has changed since. Load it, and try again.
var ErrStale = errors.New("the offer has changed since it was read")

// relock locks an offer that was read before the transaction, and returns it as it is now.
func (s *Service) relock(ctx context.Context, tx bun.Tx, seen Offer) (Offer, error) {
	if seen.version == 0 {
		return s.Lock(ctx, tx, seen.ID)
	}
	seen.settle(s.Now())
	return seen, db.Later(ctx, tx, db.Statement{
		SQL:  "SELECT unmet() WHERE NOT EXISTS (SELECT FROM offers WHERE id = $1 AND xmin = $2 FOR NO KEY UPDATE)",
		Args: []any{seen.ID, seen.version}, Otherwise: func() error { return ErrStale },
	})
}
