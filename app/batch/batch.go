package batch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// State is how far a batch has come.
type State string

const (
	Drafted State = "DRAFT"   // seen only by its maker
	Checked State = "CHECKED" // a draft that can be confirmed

	Pending   State = "PENDING"
	Running   State = "RUNNING" // rows are being minted, or their links are with a channel
	Completed State = "COMPLETED"
	Partial   State = "PARTIAL"
	Failed    State = "FAILED"
)

// States lists those of a batch that has been confirmed.
var States = []State{Pending, Running, Completed, Partial, Failed}

// IsDraft reports whether the batch has yet to be confirmed.
func (s State) IsDraft() bool { return s == Drafted || s == Checked }

// Busy reports whether the batch is being sent.
func (s State) Busy() bool { return s == Pending || s == Running }

// SourceType says where a batch's recipients came from.
type SourceType string

const (
	Direct  SourceType = "direct"
	Tabular SourceType = "tabular.batch"
)

// Batch is the invitations of one action by staff.
type Batch struct {
	bun.BaseModel `bun:"table:batches,alias:b"`

	ID          id.Batch   `bun:"id,pk"`
	Org         id.Org     `bun:"org_id"`
	TypeID      id.Type    `bun:"type_id,nullzero"`
	ListID      ListID     `bun:"list_id,nullzero"` // empty once the list is gone
	Name        string     `bun:"name"`
	SourceType  SourceType `bun:"source_type"`
	State       State      `bun:"state"`
	Revision    int        `bun:"revision"`
	Plan        Plan       `bun:"plan,type:jsonb"`
	Headings    []string   `bun:"headings,array"`
	Delimiter   rune       `bun:"delimiter"`
	Total       int        `bun:"total"`
	FinalCounts *Counts    `bun:"final_counts,type:jsonb,nullzero"`
	CreatedBy   id.Person  `bun:"created_by,nullzero"`
	CreatedAt   time.Time  `bun:"created_at"`
	CompletedAt time.Time  `bun:"completed_at,nullzero"`
	CancelledAt time.Time  `bun:"cancelled_at,nullzero"`

	TypeValue   string `bun:"type_value,scanonly"`
	TypeLabel   string `bun:"type_label,scanonly"`
	CreatorName string `bun:"creator_name,scanonly"`
	Counts      Counts `bun:"-"` // set by Get and List
}

// Counts say what became of a batch's rows.
type Counts struct {
	invitation.Counts
	Rejected int  // rows with a problem
	Skipped  int  // rows whose people hold the type or were invited before, and Hidden
	Hidden   int  // rows left out because the workbook hides them
	Slices   int  // of work still to do
	AtFinish bool // these are not today's counts
}

// Failures are the rows that were rejected, and those whose link could not be delivered.
func (c Counts) Failures() int { return c.Rejected + c.Failed }

// Known are the rows that are skipped because their people hold the type, or were invited before.
func (c Counts) Known() int { return c.Skipped - c.Hidden }

func (b Batch) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Subject: string(b.ID), CredentialType: b.TypeID}
}

// RequireIssuer refuses an actor who may not act on the batch. One without a single type is for admins.
func (b Batch) RequireIssuer(by account.Actor) error {
	if by.MayIssue(b.TypeID) {
		return nil
	}
	return fault.Forbidden("This batch is not of a credential type that you handle. Ask an admin.")
}

func selectBatches(q bun.IDB, org id.Org) *bun.SelectQuery {
	return q.NewSelect().ColumnExpr("b.*, t.value AS type_value, t.label AS type_label, p.name AS creator_name").
		Join("LEFT JOIN credential_types t ON t.id = b.type_id LEFT JOIN people p ON p.id = b.created_by").Where("b.org_id = ?", org)
}

func load(ctx context.Context, q bun.IDB, org id.Org, batch id.Batch) (b Batch, err error) {
	err = selectBatches(q, org).Model(&b).Where("b.id = ?", batch).Scan(ctx)
	return b, fault.IfMissing(err, "There is no such batch.")
}

func lock(ctx context.Context, tx bun.Tx, org id.Org, batch id.Batch) (b Batch, err error) {
	err = selectBatches(tx, org).Model(&b).Where("b.id = ?", batch).For("NO KEY UPDATE OF b").Scan(ctx)
	return b, fault.IfMissing(err, "There is no such batch.")
}

func (b Batch) requireReader(by account.Actor) error {
	mine := b.CreatedBy == by.Person
	switch {
	case b.State.IsDraft() && !mine:
		return fault.NotFound("There is no such batch.")
	case by.MayRead(b.TypeID) || (mine && b.TypeID == "" && by.Is(account.Issuer)):
		return nil
	}
	return fault.Forbidden("This batch is not of a credential type that you handle.")
}

// requireSender refuses an actor who may not see the batch, or may see it but not act on it.
func (b Batch) requireSender(by account.Actor) error {
	if err := b.requireReader(by); err != nil {
		return err
	}
	return b.RequireIssuer(by)
}

// Get returns a batch with today's counts, to staff who may read its type. A draft is only its maker's.
func (s *Service) Get(ctx context.Context, by account.Actor, batch id.Batch) (Batch, error) {
	b, err := readable(ctx, s.DB, by, batch)
	if err != nil {
		return Batch{}, err
	}
	b.Counts, err = s.count(ctx, s.DB, b.ID)
	return b, err
}

// Sent is Get for callers that know no drafts.
func (s *Service) Sent(ctx context.Context, by account.Actor, batch id.Batch) (Batch, error) {
	b, err := s.Get(ctx, by, batch)
	if err != nil {
		return Batch{}, err
	}
	if b.State.IsDraft() {
		return Batch{}, fault.NotFound("There is no such batch.")
	}
	return b, nil
}

func readable(ctx context.Context, q bun.IDB, by account.Actor, batch id.Batch) (Batch, error) {
	b, err := load(ctx, q, by.Org.ID, batch)
	if err != nil {
		return b, err
	}
	return b, b.requireReader(by)
}

// count reads the chunks first: once none is left, the other figures are whole.
func (s *Service) count(ctx context.Context, q bun.IDB, batch id.Batch) (c Counts, err error) {
	err = q.QueryRowContext(ctx, `SELECT (SELECT count(*) FROM batch_slices WHERE batch_id = ?0),
		count(*) FILTER (WHERE code NOT IN (?1)), count(*) FILTER (WHERE code IN (?1)), count(*) FILTER (WHERE code = ?2)
		FROM batch_rejections WHERE batch_id = ?0`, batch, bun.List(skips), HiddenRow).Scan(&c.Slices, &c.Rejected, &c.Skipped, &c.Hidden)
	if err != nil {
		return c, fmt.Errorf("count chunks and rejected rows: %w", err)
	}
	c.Counts, err = s.invitations.Count(ctx, q, batch)
	return c, err
}

// Filter narrows the list of batches.
type Filter struct {
	State     State
	CreatedBy id.Person
	Since     time.Time
	Name      string // part of it, in any case
	Drafts    bool   // the actor's own drafts, in place of the confirmed batches
}

// recountUpTo is the size of the largest finished batch that a list counts afresh.
const recountUpTo = 5000

// List returns the batches that the actor may read, the newest first.
func (s *Service) List(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Batch], error) {
	var batches []Batch
	query := selectBatches(s.DB, by.Org.ID).Model(&batches).Order("b.created_at DESC", "b.id DESC").Apply(visible(by, "b"))
	switch {
	case f.Drafts:
		query.Where("b.state NOT IN (?) AND b.created_by = ?", bun.List(States), by.Person)
	case f.State == "":
		query.Where("b.state IN (?)", bun.List(States))
	case slices.Contains(States, f.State):
		query.Where("b.state = ?", f.State)
	default:
		return paging.List[Batch]{}, fault.Field("state", "The state must be PENDING, RUNNING, COMPLETED, PARTIAL or FAILED.")
	}
	if f.CreatedBy != "" {
		query.Where("b.created_by = ?", f.CreatedBy)
	}
	if f.Name != "" {
		query.Where("b.name ILIKE ?", "%"+db.Like(f.Name)+"%")
	}
	if !f.Since.IsZero() {
		query.Where("b.created_at >= ?", f.Since)
	}
	list, err := paging.Page(ctx, query, &batches, w)
	if err != nil {
		return list, err
	}
	if f.Drafts {
		return list, nil
	}
	for n := range list.Items {
		b := &list.Items[n]
		if b.FinalCounts != nil && b.Total > recountUpTo {
			b.Counts = *b.FinalCounts
			b.Counts.AtFinish = true
			continue
		}
		b.Counts, err = s.count(ctx, s.DB, b.ID)
		if err != nil {
			return list, err
		}
	}
	return list, nil
}

// visible narrows batches or lists to those of the actor's types, and their own that have none.
func visible(by account.Actor, alias bun.Ident) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		if by.Is(account.Auditor) || !by.Holds(account.Issuer) || len(by.Scopes) == 0 {
			return q.Apply(by.Readable(string(alias) + ".type_id"))
		}
		return q.Where("?0.type_id IN (?1) OR (?0.type_id IS NULL AND ?0.created_by = ?2)", alias, bun.List(by.Scopes), by.Person)
	}
}

// Timeline returns what was done to a batch, the newest first.
func (s *Service) Timeline(ctx context.Context, by account.Actor, batch id.Batch) ([]event.Entry, error) {
	if _, err := readable(ctx, s.DB, by, batch); err != nil {
		return nil, err
	}
	return event.Find(ctx, s.DB, event.Filter{Org: by.Org.ID, Subject: string(batch), Limit: 50})
}
