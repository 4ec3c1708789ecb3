package receipt

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

// Path and a receipt's id make its getEndpoint.
const Path = "/v1/credentials/"

// idPrefix and a receipt's id make the id of its credential.
const idPrefix = "urn:uuid:"

// ID names a receipt.
type ID = id.Of[record]

// record is a decision, with the offer and the person as they were at the time.
type record struct {
	bun.BaseModel `bun:"table:decisions,alias:d"`

	ID              ID           `bun:"id,pk"`
	OrgID           id.Org       `bun:"org_id"`
	Offer           id.Offer     `bun:"offer_id"`
	PersonID        id.Person    `bun:"person_id"`
	TypeID          id.Type      `bun:"type_id"`
	Grant           id.Grant     `bun:"grant_id,nullzero"`
	Action          Action       `bun:"action"`
	Claims          grant.Claims `bun:"claims,type:jsonb"`
	Contact         string       `bun:"contact,nullzero"`
	ExternalID      string       `bun:"external_id,nullzero"`
	OfferInternalID string       `bun:"offer_internal_id,nullzero"`
	ExpiresAt       time.Time    `bun:"expires_at,nullzero"`
	DecidedAt       time.Time    `bun:"decided_at"`
	Event           string       `bun:"signed_event,nullzero"`

	Org    account.Org    `bun:"rel:belongs-to,join:org_id=id"`
	Person account.Person `bun:"rel:belongs-to,join:person_id=id"`
	Type   grant.Type     `bun:"rel:belongs-to,join:type_id=id"`
}

// Service keeps receipts.
type Service struct {
	platform.Deps
	accounts    *account.Service
	keys        *keyring.Service
	statusLists *statuslist.Service
	webhooks    *webhook.Service
}

// New wires the service, which follows offers and makes the bodies of the webhook "credential".
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, keys *keyring.Service, statusLists *statuslist.Service, webhooks *webhook.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, keys: keys, statusLists: statusLists, webhooks: webhooks}
	grants.UsedBy(grant.Use{ // a declined offer can be deleted, and leaves no grant
		One: "decision on a deleted offer", Many: "decisions on deleted offers",
		Count: "SELECT count(*) FROM decisions d WHERE type_id = ? AND action = 'reject' AND NOT EXISTS (SELECT FROM offers WHERE id = d.offer_id)",
	})
	webhooks.RenderWith(webhook.Credential, func(ctx context.Context, org id.Org, ref string) ([]byte, error) {
		r, err := s.load(ctx, org, ID(ref))
		if err != nil {
			return nil, err
		}
		return s.event(ctx, r)
	})
	return s
}

// Keep stores the receipt of each acceptance or rejection. It is signed later, because a wallet may be waiting.
func (s *Service) Keep(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		receiptID := id.New[ID]()
		action, grantID := Accept, e.Subject
		if e.Type == offer.WasDeclined {
			action, grantID = Reject, ""
		}
		err := db.Later(ctx, tx, db.Statement{
			Doing: "store the receipt",
			SQL: `INSERT INTO decisions (id, action, grant_id, decided_at, org_id, offer_id, person_id, type_id, claims, expires_at, offer_internal_id, contact, external_id)
				SELECT $1, $2, $3, $4, o.org_id, o.id, p.id, o.type_id, o.claims, o.expires_at, o.internal_id, p.email, p.external_id
				FROM offers o, people p WHERE o.id = $5 AND p.id = $6`,
			Args: []any{receiptID, action, db.Null(grantID), e.At, e.Offer, e.Person},
		})
		if err != nil {
			return err
		}
		if err := s.webhooks.Publish(ctx, tx, e.Org, webhook.Event{Kind: webhook.Credential, Person: e.Person, Ref: string(receiptID)}); err != nil {
			return err
		}
	}
	return nil
}

// Outdate follows the suspension or correction of grants. Their signed receipts were revoked with their other copies,
// and this has those that are not signed yet, also of the grants that they renewed, born revoked.
func (s *Service) Outdate(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, `UPDATE decisions d SET outdated = true FROM grants g, grants own
		WHERE g.id IN (?) AND d.person_id = g.person_id AND d.type_id = g.type_id AND d.signed_event IS NULL
			AND own.id = d.grant_id AND (own.id = g.id OR own.status = 'superseded')`, bun.List(grant.Subjects(events)))
	if err != nil {
		return fmt.Errorf("mark receipts as outdated: %w", err)
	}
	return nil
}

// Compare refuses a verified event whose unsigned fields are not those that were stored with its decision.
// It reports whether it could compare them, which it cannot once the person is erased.
func (s *Service) Compare(ctx context.Context, org id.Org, d Decision, given Event) (compared bool, err error) {
	receiptID, isID := id.Parse[ID](strings.TrimPrefix(d.ID, idPrefix))
	if !isID {
		return false, nil
	}
	r, err := s.load(ctx, org, receiptID)
	if fault.Is(err, fault.KindNotFound) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	stored := given
	stored.setUnsigned(r)
	if stored.RequestID != given.RequestID || stored.InternalID != given.InternalID || stored.User != given.User {
		return true, refusal.New(refusal.UnsignedValue, "The event's details are not those that were recorded with its decision.")
	}
	return true, nil
}

func (s *Service) load(ctx context.Context, org id.Org, decision ID) (r record, err error) {
	err = s.DB.NewSelect().Model(&r).Relation("Org").Relation("Person").Relation("Type").
		Where("d.org_id = ?0 AND (d.id = ?1 OR d.offer_id = ?1)", org, decision).Order("d.decided_at DESC").Limit(1).Scan(ctx)
	if err != nil {
		return r, fault.IfMissing(fmt.Errorf("load the receipt: %w", err), "There is no such decision.")
	}
	return r, nil
}

// Event returns the signed event to staff who may read its type. The id of its offer finds it too.
func (s *Service) Event(ctx context.Context, by account.Actor, decision ID) ([]byte, error) {
	r, err := s.load(ctx, by.Org.ID, decision)
	if err != nil {
		return nil, err
	}
	if err := r.Type.RequireReader(by); err != nil {
		return nil, err
	}
	return s.event(ctx, r)
}

// Erase forgets a person's receipts. Events that were given out still verify.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM decisions WHERE person_id = ?", person)
	if err != nil {
		return fmt.Errorf("delete the person's receipts: %w", err)
	}
	return nil
}
