package review

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// Filter narrows the queue.
type Filter struct {
	Search    string
	Type      id.Type
	Status    Status        // empty for any
	OlderThan time.Duration // only those that have waited this long
	Only      []id.Request
}

// reviewable is what the actor may see in the queue. An issuer's own requests are for others to find.
func reviewable(by account.Actor) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		if !by.Is(account.Auditor) {
			q.Where("r.person_id <> ?", by.Person)
		}
		return q.Where("r.org_id = ?", by.Org.ID).Apply(by.Readable("r.type_id"))
	}
}

// Queue lists the requests within the actor's scopes. Pending ones come oldest first, and decided ones newest first.
func (s *Service) Queue(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Request], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Request]{}, err
	}
	query := s.DB.NewSelect().TableExpr("requests AS r").Apply(reviewable(by))
	if f.Type != "" {
		query.Where("r.type_id = ?", f.Type)
	}
	if f.OlderThan > 0 {
		query.Where("r.requested_at <= ?", s.Now().Add(-f.OlderThan))
	}
	if len(f.Only) > 0 {
		query.Where("r.id IN (?)", bun.List(f.Only))
	}
	search := paging.Search{Rows: query, Alias: "r"}
	search.Order = paging.Ordered("r.status <> 'pending', r.requested_at, r.id")
	switch f.Status {
	case Pending:
		search.Order = paging.Ordered("r.requested_at, r.id")
	case Approved, Denied:
		search.Order = paging.Ordered("r.requested_at DESC, r.id DESC")
	}
	if f.Status != "" {
		query.Where("r.status = ?", f.Status)
	}
	if strings.TrimSpace(f.Search) != "" {
		found := s.DB.NewSelect().TableExpr("people AS p").ColumnExpr("p.id").Apply(account.Matching("p", f.Search))
		search.Match = func(q *bun.SelectQuery) *bun.SelectQuery { return q.Where("r.person_id IN (?)", found) }
		search.MatchRow = func(q *bun.SelectQuery) *bun.SelectQuery {
			return q.Where("(?) IS NOT NULL", found.Clone().Where("p.id = r.person_id"))
		}
	}
	var requests []Request
	return paging.Find(ctx, s.DB.NewSelect().Model(&requests).Apply(withNames), &requests, w, search)
}

// Waiting counts the requests in the actor's queue that wait for an issuer, up to limit.
func (s *Service) Waiting(ctx context.Context, by account.Actor, limit int) (n int, err error) {
	pending := s.DB.NewSelect().Model((*Request)(nil)).ColumnExpr("1").Apply(reviewable(by)).
		Where("r.status = 'pending' AND NOT r.waiting_on_requester").Limit(int64(limit))
	err = s.DB.NewRaw("SELECT count(*) FROM (?) AS pending", pending).Scan(ctx, &n)
	if err != nil {
		return 0, fmt.Errorf("count pending requests: %w", err)
	}
	return n, nil
}

// Request returns a request to the person who made it, or to staff who may read its type.
func (s *Service) Request(ctx context.Context, by account.Actor, request id.Request) (Request, error) {
	r, err := LoadRequest(ctx, s.DB, by.Org.ID, request)
	if err != nil {
		return r, err
	}
	if r.PersonID == by.Person {
		return r, nil
	}
	if err := r.Type.RequireReader(by); err != nil {
		return r, err
	}
	return r, nil
}

// MyRequest returns one of the actor's own requests.
func (s *Service) MyRequest(ctx context.Context, by account.Actor, request id.Request) (Request, error) {
	return loadOwn(ctx, s.DB, by, request)
}

func loadOwn(ctx context.Context, q bun.IDB, by account.Actor, request id.Request) (Request, error) {
	r, err := LoadRequest(ctx, q, by.Org.ID, request)
	if err == nil && r.PersonID != by.Person {
		return Request{}, fault.NotFound("There is no such request.")
	}
	return r, err
}

// History lists a person's requests, the newest first: all of one's own, and of someone else's those of the types one may read.
func (s *Service) History(ctx context.Context, by account.Actor, person id.Person) ([]Request, error) {
	requests := []Request{}
	query := s.DB.NewSelect().Model(&requests).Apply(withNames).Where("r.org_id = ? AND r.person_id = ?", by.Org.ID, person)
	if person != by.Person {
		query.Apply(by.Readable("r.type_id"))
	}
	if err := query.Order("r.requested_at DESC", "r.id DESC").Scan(ctx); err != nil {
		return nil, fmt.Errorf("list a person's requests: %w", err)
	}
	return requests, nil
}
