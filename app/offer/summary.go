package offer

import (
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Summary is the part of an offer that a wallet's steps are judged by. It is far cheaper to read than an Offer.
type Summary struct {
	ID        id.Offer
	OrgID     id.Org
	TypeID    id.Type
	ProfileID id.Profile
	PersonID  id.Person
	GrantID   id.Grant

	Status               Status
	Email, RecipientName string
	SharesAddress        bool
	NeedsTxCode          bool
	W3CTypes             []string

	OrgSlug        string
	TypeValue      string
	Format         format.Format
	DefaultProfile bool
}

// Summary returns that part of the offer.
func (o Offer) Summary() Summary {
	return Summary{
		ID: o.ID, OrgID: o.OrgID, TypeID: o.TypeID, ProfileID: o.ProfileID, PersonID: o.PersonID, GrantID: o.GrantID,
		Status: o.Status, Email: o.Email, RecipientName: o.RecipientName, SharesAddress: o.SharesAddress,
		NeedsTxCode: o.NeedsTxCode(), W3CTypes: o.W3CTypes,
		OrgSlug: o.Org.Slug, TypeValue: o.Type.Value, Format: o.Type.Format, DefaultProfile: o.Profile.Default,
	}
}

// SummaryColumns come first in a query for ScanSummary. They are of SummaryTables, in which the offer is o.
const (
	SummaryColumns = `o.id::text, o.org_id::text, o.type_id::text, o.profile_id::text, coalesce(o.person_id::text, ''), coalesce(o.grant_id::text, ''),
		o.status, o.expires_at, coalesce(o.email, ''), o.recipient_name, o.shares_address, o.tx_code_mac IS NOT NULL, o.credential_types,
		org.slug, t.value, t.format, p.is_default`
	SummaryTables = `offers o JOIN organisations org ON org.id = o.org_id
		JOIN credential_types t ON t.id = o.type_id JOIN profiles p ON p.id = o.profile_id`
)

// ScanSummary reads a summary, and any further columns into more.
func (s *Service) ScanSummary(row pgx.Row, more ...any) (Summary, error) {
	var o Summary
	var expiresAt zeronull.Timestamptz
	targets := []any{
		&o.ID, &o.OrgID, &o.TypeID, &o.ProfileID, &o.PersonID, &o.GrantID,
		&o.Status, &expiresAt, &o.Email, &o.RecipientName, &o.SharesAddress, &o.NeedsTxCode, &o.W3CTypes,
		&o.OrgSlug, &o.TypeValue, &o.Format, &o.DefaultProfile,
	}
	if err := row.Scan(append(targets, more...)...); err != nil {
		return Summary{}, err
	}
	o.Status = o.Status.at(s.Now(), time.Time(expiresAt))
	return o, nil
}

// Event is an event about the offer.
func (o Summary) Event(happened event.Type) event.Event {
	return event.Event{Type: happened, Offer: o.ID, Person: o.PersonID, CredentialType: o.TypeID, Subject: string(o.GrantID)}
}

// Open refuses an offer that can no longer reach a wallet.
func (o Summary) Open() error {
	switch o.Status {
	case Ready, Claimed:
		return nil
	case Declined:
		return fault.Conflict("This offer was declined.").WithCode(Unavailable)
	case Revoked:
		return fault.Conflict("This credential is revoked.").WithCode(Unavailable)
	case Expired:
		return fault.Conflict("This credential is expired.").WithCode(Unavailable)
	}
	return fmt.Errorf("the offer %s has the unknown status %q", o.ID, o.Status)
}
