package offer

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/filter"
	"github.com/laurel-portal/laurel/app/id"
)

// fewMatches is as many offers as are quicker to gather and sort than to look for in order of creation.
const fewMatches = 20_000

func (s *Service) columns(org account.Org) filter.Columns {
	columns := filter.Record("offer")
	columns["email"] = filter.Of(filter.Lower, "lower(offer.email)").OrNull()
	columns["credentialNames"] = filter.Of(filter.Array, "offer.credential_names")
	columns["credentialTypes"] = filter.Of(filter.Array, "offer.credential_types")
	columns["correlationId"] = filter.Of(filter.Text, "?::text", org.Slug)
	columns["search"] = filter.Of(filter.Words, "offer.search")
	columns["subject"] = filter.Of(filter.DID, "offer.subject_did").OrNull()
	columns["issuer"] = filter.Of(filter.DID, "offer.issuer_did").OrNull()
	columns["issuedAt"] = filter.Of(filter.Time, "offer.claimed_at").OrNull()
	columns["revokedAt"] = filter.Of(filter.Time, "offer.revoked_at").OrNull()
	columns["expirationDate"] = filter.Of(filter.Time, "offer.expires_at").OrNull()
	columns["credentialOfferCollection.id"] = filter.Of(filter.UUID, "offer.collection_id").OrNull()
	columns["organisationProfileId"] = filter.Of(filter.UUID, "offer.profile_id")
	columns["internalId"] = filter.Of(filter.Text, "offer.internal_id").OrNull()
	columns["status"] = filter.Of(filter.Text,
		"(CASE WHEN offer.expires_at <= ? AND offer.status IN ('ready_to_claim', 'claimed') THEN 'expired' ELSE offer.status END)", s.Now())

	value := filter.Of(filter.Text, "(SELECT value FROM credential_types WHERE id = offer.type_id)")
	value.Match = func(compare func(filter.SQL) filter.SQL) filter.SQL {
		return bun.SafeQuery("offer.type_id = ANY (ARRAY(SELECT id FROM credential_types WHERE org_id = ? AND (?)))", org.ID, compare(bun.SafeQuery("value")))
	}
	columns["credentialId"] = value
	return columns
}

// List returns one page of the offers that the actor may read, with the exact total.
// It counts and picks by id first, which for most filters needs only the index offers_by_org.
func (s *Service) List(ctx context.Context, by account.Actor, q filter.Query) (core.List[Offer], error) {
	list := core.List[Offer]{Items: []Offer{}}
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return list, err
	}
	columns, w := s.columns(by.Org), q.Window()
	query := s.DB.NewSelect().Model((*Offer)(nil)).Column("offer.id").Where("offer.org_id = ?", by.Org.ID).Apply(by.Readable("offer.type_id"))
	if err := columns.Where(query, q); err != nil {
		return list, err
	}
	total, err := query.Count(ctx)
	if err != nil {
		return list, err
	}
	if list.Total = int(total); list.Total <= fewMatches { // hides the index's order from the planner, which overestimates rare words
		columns["createdAt"] = filter.Of(filter.Time, "offer.created_at + interval '0'")
	}
	if err := columns.OrderBy(query, q); err != nil || w.Offset >= list.Total {
		return list, err
	}
	var ids []id.Offer
	if err := query.Offset(int64(w.Offset)).Limit(int64(w.Limit)).Scan(ctx, &ids); err != nil || len(ids) == 0 {
		return list, err
	}
	list.More = w.Offset+len(ids) < list.Total
	list.Items, _, err = s.find(ctx, s.DB.NewSelect(), by.Org.ID, ids)
	return list, err
}

// Usage is when a type was last offered.
type Usage struct {
	Type   string    `bun:"value"`
	Latest time.Time `bun:"latest"`
}

// TypeUsage lists the types that have been offered and that the actor may read, the latest first.
func (s *Service) TypeUsage(ctx context.Context, by account.Actor) ([]Usage, error) {
	var usage []Usage
	err := s.DB.NewSelect().TableExpr("credential_types t").ColumnExpr("t.value, last.created_at AS latest").
		Join("CROSS JOIN LATERAL (SELECT created_at FROM offers WHERE type_id = t.id ORDER BY created_at DESC LIMIT 1) last").
		Where("t.org_id = ?", by.Org.ID).Apply(by.Readable("t.id")).OrderExpr("latest DESC, t.value").Scan(ctx, &usage)
	return usage, err
}

var activityColumns = filter.Columns{
	"id":        {Kind: filter.Text, SQL: bun.SafeQuery("e.id"), Match: func(compare func(filter.SQL) filter.SQL) filter.SQL { return compare(bun.SafeQuery("e.id::text")) }},
	"type":      filter.Of(filter.Text, "e.type"),
	"createdBy": filter.Of(filter.UUID, "e.actor_id").OrNull(),
	"updatedBy": filter.Of(filter.UUID, "e.actor_id").OrNull(),
	"createdAt": filter.Of(filter.Time, "e.at"),
	"updatedAt": filter.Of(filter.Time, "e.at"),
}

// Activity returns one page of what happened to an offer: to it, its invitations and its mail, and each step of a wallet.
func (s *Service) Activity(ctx context.Context, by account.Actor, offerID id.Offer, q filter.Query) (core.List[event.Entry], error) {
	if _, err := s.Get(ctx, by, offerID); err != nil {
		return core.List[event.Entry]{}, err
	}
	var entries []event.Entry
	return filter.Page(ctx, event.Select(s.DB, event.Filter{Org: by.Org.ID, Offer: offerID}, &entries), &entries, activityColumns, q)
}
