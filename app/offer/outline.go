package offer

import (
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
)

// An outline is as much of an offer as a wallet's steps look at before it is locked, which is a third of what Load reads.
const (
	// OutlineColumns come first in a query for ScanOutline.
	OutlineColumns = `offer.id::text, offer.org_id::text, offer.type_id::text, offer.profile_id::text,
		coalesce(offer.person_id::text, ''), coalesce(offer.grant_id::text, ''), coalesce(offer.email, ''), offer.recipient_name, offer.claims,
		offer.credential_types, offer.expires_at, offer.tx_code_mac, offer.status,
		(SELECT slug FROM organisations WHERE id = offer.org_id), t.value, t.format, (SELECT is_default FROM profiles WHERE id = offer.profile_id)`
	// OutlineTables are where they come from.
	OutlineTables = "offers offer JOIN credential_types t ON t.id = offer.type_id"
)

// ScanOutline reads an outline, and any further columns into more. It is enough for Open, Event, NeedsTxCode and Accept.
func (s *Service) ScanOutline(row pgx.Row, more ...any) (o Offer, err error) {
	err = row.Scan(append([]any{
		&o.ID, &o.OrgID, &o.TypeID, &o.ProfileID, &o.PersonID, &o.GrantID, &o.Email, &o.RecipientName, &o.Claims,
		&o.W3CTypes, (*zeronull.Timestamptz)(&o.ExpiresAt), &o.TxCodeMAC, &o.Status, &o.Org.Slug, &o.Type.Value, &o.Type.Format, &o.Profile.Default,
	}, more...)...)
	o.Org.ID, o.Type.ID, o.Profile.ID = o.OrgID, o.TypeID, o.ProfileID
	o.settle(s.Now())
	return o, err
}
