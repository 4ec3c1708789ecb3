package offer

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// List returns one page of the offers that the actor may read, with the exact total.
func (s *Service) List(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Offer], error) {
	return s.list(ctx, by, q, q.Window())
}

// alwaysCounted is as many offers as can be counted, under any filter, without a person noticing.
const alwaysCounted = 5_000

// Browse is List for a page. Where the organisation has very many offers it stops counting at the page's end, and sets AtLeast.
func (s *Service) Browse(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Offer], error) {
	var many bool
	err := db.Prepared(s.DB, "SELECT EXISTS (SELECT FROM offers WHERE org_id = $1 ORDER BY created_at OFFSET $2)", by.Org.ID, alwaysCounted).Scan(ctx, &many)
	if err != nil {
		return paging.List[Offer]{}, fmt.Errorf("see whether there are many offers: %w", err)
	}
	w := q.Window()
	w.Count = !many
	return s.list(ctx, by, q, w)
}

func (s *Service) list(ctx context.Context, by account.Actor, q filter.Query, w paging.Window) (list paging.List[Offer], err error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return list, err
	}
	search, err := s.planSearch(ctx, by, q)
	if err != nil {
		return list, err
	}
	var offers []Offer
	list, err = paging.Find(ctx, s.DB.NewSelect().Model(&offers).Apply(withParts).Relation("Collection"), &offers, w, search)
	if err != nil {
		return list, fmt.Errorf("list offers: %w", err)
	}
	for i := range list.Items {
		list.Items[i].applyExpiry(s.Now())
	}
	return list, nil
}

// planSearch separates the filters that an index serves in order of creation from those that it must search for.
func (s *Service) planSearch(ctx context.Context, by account.Actor, q filter.Query) (paging.Search, error) {
	columns, err := s.columns(ctx, by.Org, q)
	if err != nil {
		return paging.Search{}, err
	}
	readable := s.DB.NewSelect().TableExpr("offers AS offer").Where("offer.org_id = ?", by.Org.ID).Apply(by.Readable("offer.type_id"))
	search := paging.Search{Alias: "offer", Rows: readable}
	search.Order, err = columns.Order(q)
	if err != nil {
		return search, err
	}
	indexed := filter.Query{Filters: map[string][]string{}}
	searched := filter.Query{Filters: map[string][]string{}}
	byDate := len(q.Sort) > 0 && q.Sort[0][0] == "createdAt"
	for name, terms := range q.Filters {
		switch {
		case name == "credentialId":
			types, err := s.typesMatching(ctx, by.Org.ID, terms)
			if err != nil {
				return search, err
			}
			search.Rows.Where("offer.type_id IN (?)", bun.List(types))
		case !byDate || indexedByDate(name, terms):
			indexed.Filters[name] = terms
		default:
			searched.Filters[name] = terms
		}
	}
	if len(searched.Filters) > 0 {
		search.Match, err = columns.Match(searched)
		if err != nil {
			return search, err
		}
	}
	return search, columns.Where(search.Rows, indexed)
}

// indexedByDate reports whether an index gives a filter's matches in order of creation.
func indexedByDate(name string, terms []string) bool {
	if name == "status" { // expired is derived from the date, not stored
		return !strings.Contains(strings.Join(terms, ""), string(Expired))
	}
	return name == "createdAt" || name == "correlationId" || name == "credentialOfferCollection.id"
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
	if err != nil {
		return usage, fmt.Errorf("find when each type was last offered: %w", err)
	}
	return usage, nil
}

var activityColumns = filter.Columns{
	"id": { // sorted as a number, matched as text
		Kind: filter.Text, SQL: bun.SafeQuery("e.id"),
		Match: func(compare func(filter.SQL) filter.SQL) filter.SQL { return compare(bun.SafeQuery("e.id::text")) },
	},
	"type":      filter.Of(filter.Text, "e.type"),
	"createdBy": filter.Of(filter.UUID, "e.actor_id").OrNull(),
	"updatedBy": filter.Of(filter.UUID, "e.actor_id").OrNull(),
	"createdAt": filter.Of(filter.Time, "e.at"),
	"updatedAt": filter.Of(filter.Time, "e.at"),
}

// Activity returns one page of what happened to an offer: to it, its invitations and its mail, and each step of a wallet.
func (s *Service) Activity(ctx context.Context, by account.Actor, offerID id.Offer, q filter.Query) (paging.List[event.Entry], error) {
	if _, err := s.Get(ctx, by, offerID); err != nil {
		return paging.List[event.Entry]{}, err
	}
	var entries []event.Entry
	return filter.Page(ctx, event.Select(s.DB, event.Filter{Org: by.Org.ID, Offer: offerID}, &entries), &entries, activityColumns, q)
}
