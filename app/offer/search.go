package offer

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// searchLife is how long search history is kept.
const searchLife = 365 * 24 * time.Hour

// SearchID names an item of search history.
type SearchID = id.Of[Search]

// Search is one look at the list of offers. It holds what was typed, and so is a row that can be erased, not an event.
type Search struct {
	bun.BaseModel `bun:"table:offer_searches,alias:search"`

	ID        SearchID     `bun:"id,pk"`
	Org       id.Org       `bun:"org_id"`
	Query     filter.Query `bun:"query,type:jsonb"`
	Path      string       `bun:"path"` // where it was made: the API or the page
	Found     int          `bun:"found"`
	AtLeast   bool         `bun:"found_at_least"`
	CreatedBy id.Person    `bun:"created_by,nullzero"`
	CreatedAt time.Time    `bun:"created_at"`

	Searcher account.Person `bun:"rel:belongs-to,join:created_by=id"`
}

// Remember leaves an item in the search history for a list that the actor was given. Auditors read it, so it keeps no token.
func (s *Service) Remember(ctx context.Context, by account.Actor, q filter.Query, path string, found paging.List[Offer]) error {
	q.Filters = maps.Clone(q.Filters)
	for column, terms := range q.Filters {
		q.Filters[column] = slice.Map(terms, secret.Redact)
	}
	search := Search{
		ID: id.New[SearchID](), Org: by.Org.ID, Query: q, Path: path, Found: found.Total, AtLeast: found.AtLeast, CreatedBy: by.Person, CreatedAt: s.Now(),
	}
	_, err := s.DB.NewInsert().Model(&search).Returning("NULL").Exec(ctx)
	if err != nil {
		return fmt.Errorf("store the search: %w", err)
	}
	return nil
}

// Search is List, and remembers it.
func (s *Service) Search(ctx context.Context, by account.Actor, q filter.Query, path string) (paging.List[Offer], error) {
	list, err := s.List(ctx, by, q)
	if err != nil {
		return list, err
	}
	return list, s.Remember(ctx, by, q, path, list)
}

// Searches returns one page of search history. An issuer sees only their own, since others' terms may be about other types.
func (s *Service) Searches(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Search], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Search]{}, err
	}
	var searches []Search
	query := s.DB.NewSelect().Model(&searches).Relation("Searcher").Where("search.org_id = ?", by.Org.ID)
	if !by.Is(account.Auditor) {
		query.Where("search.created_by = ?", by.Person)
	}
	columns := filter.Record("search")
	columns["updatedBy"] = columns["createdBy"]
	columns["updatedAt"] = columns["createdAt"]
	return filter.Page(ctx, query, &searches, columns, q)
}

// EraseSearches deletes the searches that a person made, and those whose terms hold their name, email, external id or DID.
func EraseSearches(ctx context.Context, tx bun.Tx, p account.Person) error {
	patterns := []string{"%" + string(p.ID) + "%"}
	for _, text := range []string{p.Name, p.Email, p.ExternalID, p.DID} {
		if text != "" {
			patterns = append(patterns, "%"+db.Like(text)+"%")
		}
	}
	_, err := tx.ExecContext(ctx, `DELETE FROM offer_searches WHERE org_id = ? AND (created_by = ? OR EXISTS (
		SELECT FROM jsonb_each(query->'filter') f, jsonb_array_elements_text(f.value) term WHERE term ILIKE ANY (ARRAY[?])))`,
		p.Org, p.ID, bun.List(patterns))
	if err != nil {
		return fmt.Errorf("erase the person's searches: %w", err)
	}
	return nil
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "offer.sweep" }

// SweepSearches deletes the search history that is over a year old.
func (s *Service) SweepSearches(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, "DELETE FROM offer_searches WHERE created_at < ?", s.Now().Add(-searchLife))
	if err != nil {
		return fmt.Errorf("delete old searches: %w", err)
	}
	return nil
}
