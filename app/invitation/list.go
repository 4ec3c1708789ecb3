package invitation

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// Filter narrows the list of invitations.
type Filter struct {
	Scope    Scope
	Target   string
	Status   Status
	Action   Action
	Delivery Delivery
	Batch    id.Batch
	Offer    id.Offer
	Parent   id.Invitation
	Since    time.Time
	Search   string // the start of the recipient's email address
	Current  bool   // leaves out those that a new link has replaced
}

func (f Filter) check() error {
	var c fault.Check
	if f.Status != "" && !slices.Contains(Statuses, f.Status) {
		c.Add("status", "The status must be %s.", oneOf(Statuses))
	}
	if f.Delivery != "" && !slices.Contains(Deliveries, f.Delivery) {
		c.Add("deliveryState", "The deliveryState must be %s.", oneOf(Deliveries))
	}
	return c.Err()
}

// match is the part of the filter that no index serves in order of creation. It is nil if there is none.
func (f Filter) match() paging.Narrow {
	start := db.Like(strings.TrimSpace(f.Search))
	if start == "" && f.Scope == "" {
		return nil
	}
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		if start != "" {
			q.Where("lower(i.email) LIKE lower(?) || '%'", start)
		}
		if f.Scope != "" {
			q.Where("i.scope = ?", f.Scope)
		}
		return q
	}
}

func (f Filter) apply(now time.Time) paging.Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		for _, c := range []struct{ condition, value string }{
			{"i.target_id = ?", f.Target},
			{"i.action = ?", string(f.Action)},
			{"i.delivery_state = ?", string(f.Delivery)},
			{"i.batch_id = ?", string(f.Batch)},
			{"i.offer_id = ?", string(f.Offer)},
			{"i.parent_id = ?", string(f.Parent)},
		} {
			if c.value != "" {
				q.Where(c.condition, c.value)
			}
		}
		switch {
		case f.Status == Expired:
			q.Where("i.status IN (?0, ?1) AND (i.status = ?0 OR i.expires_at <= ?2)", Expired, bun.List(liveStatuses), now)
		case f.Status.Live():
			q.Where("i.status = ? AND i.expires_at > ?", f.Status, now)
		case f.Status != "":
			q.Where("i.status = ?", f.Status)
		}
		if !f.Since.IsZero() {
			q.Where("i.created_at >= ?", f.Since)
		}
		if f.Current {
			q.Where(isCurrent)
		}
		return q
	}
}

// isCurrent holds for the one invitation that stands for a recipient: their latest, or the one that they used.
const isCurrent = "(i.replaced_by IS NULL OR i.claimed_at IS NOT NULL)"

func withLabel(q *bun.SelectQuery) *bun.SelectQuery {
	return q.ColumnExpr("i.*").ColumnExpr("(SELECT label FROM credential_types WHERE id = i.type_id) AS type_label")
}

// List returns the invitations that the actor may read, the newest first.
func (s *Service) List(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Invitation], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Invitation]{}, err
	}
	if err := f.check(); err != nil {
		return paging.List[Invitation]{}, err
	}
	var rows []Invitation
	now := s.Now()
	list, err := paging.Find(ctx, s.DB.NewSelect().Model(&rows).Apply(withLabel), &rows, w, paging.Search{
		Rows:  s.DB.NewSelect().TableExpr("invitations AS i").Where("i.org_id = ?", by.Org.ID).Apply(by.Readable("i.type_id"), f.apply(now)),
		Alias: "i", Order: paging.Ordered("i.created_at DESC, i.id DESC"), Match: f.match(),
	})
	if err != nil {
		return list, fmt.Errorf("list invitations: %w", err)
	}
	for n := range list.Items {
		list.Items[n].applyExpiry(now)
	}
	return list, nil
}

// Get returns an invitation to staff who may read it.
func (s *Service) Get(ctx context.Context, by account.Actor, invitation id.Invitation) (Invitation, error) {
	var i Invitation
	if err := s.DB.NewSelect().Model(&i).Apply(withLabel).Where("i.id = ? AND i.org_id = ?", invitation, by.Org.ID).Scan(ctx); err != nil {
		return Invitation{}, fault.IfMissing(fmt.Errorf("load the invitation: %w", err), "There is no such invitation.")
	}
	asOperator := by.Operator && i.Action == FoundOrganisation
	if !by.MayRead(i.TypeID) && !asOperator {
		return Invitation{}, fault.Forbidden("This invitation is outside the credential types that you handle.")
	}
	i.applyExpiry(s.Now())
	return i, nil
}

// Counts say how far a batch has come. Each recipient counts once, by their latest link.
type Counts struct {
	Minted     int
	Sent       int // a channel took the link, or it has been opened
	Opened     int
	Claimed    int
	Failed     int
	Delivering int // live, and still with the mail queue or a webhook
	Held       int // live, and waiting for staff to download them
	Waiting    int // live
	Expired    int
	Cancelled  int
}

// Count counts a batch's invitations. The caller has authorised it.
func (s *Service) Count(ctx context.Context, q bun.IDB, batch id.Batch) (c Counts, err error) {
	err = q.NewRaw(`SELECT count(*) AS minted,
			count(*) FILTER (WHERE delivery_state IN ('SENT', 'DELIVERED') OR (opened_at IS NOT NULL AND delivery_state = 'QUEUED')) AS sent,
			count(*) FILTER (WHERE opened_at IS NOT NULL OR claimed_at IS NOT NULL) AS opened,
			count(*) FILTER (WHERE claimed_at IS NOT NULL OR accepted) AS claimed,
			count(*) FILTER (WHERE status = 'FAILED') AS failed,
			count(*) FILTER (WHERE live AND delivery_state = 'QUEUED') AS delivering,
			count(*) FILTER (WHERE live AND delivery_state = 'PENDING') AS held,
			count(*) FILTER (WHERE live AND NOT accepted) AS waiting,
			count(*) FILTER (WHERE NOT accepted AND (status = 'EXPIRED' OR (status IN (?1) AND NOT live))) AS expired,
			count(*) FILTER (WHERE status = 'REVOKED') AS cancelled
		FROM (SELECT *, status IN (?1) AND expires_at > ?2 AS live, outcome_id IS NOT NULL AND max_redemptions IS NULL AS accepted
			FROM invitations i WHERE batch_id = ?0 AND `+isCurrent+`) latest`, batch, bun.List(liveStatuses), s.Now()).Scan(ctx, &c)
	if err != nil {
		return c, fmt.Errorf("count the batch's invitations: %w", err)
	}
	return c, nil
}
