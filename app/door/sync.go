package door

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

const (
	lease     = job.DefaultTimeout + 30*time.Second
	failingIn = "org_id = ? AND failure IS NOT NULL"
)

// sync updates a credential's providers to how it stands now. A worker first takes a lease on the credential, so
// a slow one cannot revive what a later one has ended, nor two both invite someone to HID.
func (s *Service) sync(ctx context.Context, which ID) error {
	const behind = "id = ? AND synced_at IS DISTINCT FROM changed_at"
	now := s.Now()
	leased, err := db.Changed(s.DB.NewUpdate().Model((*Credential)(nil)).Set("busy_until = ?", now.Add(lease)).
		Where(behind, which).Where("busy_until IS NULL OR busy_until <= ?", now).Exec(ctx))
	if err != nil {
		return fmt.Errorf("lease access credential: %w", err)
	}
	if leased {
		return s.syncLeased(ctx, which)
	}
	waiting, err := s.DB.NewSelect().Model((*Credential)(nil)).Where(behind, which).Exists(ctx)
	if err != nil {
		return fmt.Errorf("look for a pending sync: %w", err)
	}
	if waiting { // another worker has the lease
		return river.JobSnooze(2 * time.Second)
	}
	return nil
}

func (s *Service) syncLeased(ctx context.Context, which ID) error {
	c, err := load(ctx, s.DB, which)
	if err != nil {
		return err
	}
	now := s.Now()
	var poll time.Time
	var failure error
	if c.Slug == HIDMobile {
		poll, failure = s.syncHID(ctx, c, now)
	} else {
		failure = errors.Join(s.syncApple(ctx, c), s.syncGoogle(ctx, c, now)) // one's outage must not hold up the other
	}
	next := c.nextChange(now)
	next = earliestAfter(now, &next, &poll)
	if c.Deleted() {
		next = time.Time{}
	}
	return errors.Join(failure, s.release(context.WithoutCancel(ctx), c, next, failure))
}

// release gives up the lease, and stores the outcome for admins. Only the first of a run of failures is an event.
func (s *Service) release(ctx context.Context, c Credential, next time.Time, failure error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		update := tx.NewUpdate().Model(&c).WherePK().Set("busy_until = NULL, review_at = least(review_at, ?::timestamptz)", bun.NullZero(next))
		if failure == nil {
			update.Set("synced_at = ?, failure = NULL, failing_since = NULL", c.ChangedAt)
		} else {
			update.Set("failure = ?, failing_since = coalesce(failing_since, ?)", describe(failure), s.Now())
		}
		if _, err := update.Exec(ctx); err != nil {
			return fmt.Errorf("store the outcome of a sync: %w", err)
		}
		if failure == nil || c.Failure != "" {
			return nil
		}
		failed := c.event(SyncFailed)
		failed.Note = describe(failure)
		return s.Events.Record(ctx, tx, event.From(c.Org, event.BySystem), failed)
	})
}

// describe gives only the text that is meant for people.
func describe(failure error) string {
	if e := pass.As(failure); e != nil {
		return e.Error()
	}
	if e := fault.As(failure); e != nil {
		return e.Message.String()
	}
	return "Something went wrong in Laurel. Its log has the details."
}

// Failures lists the credentials whose provider could not be updated, the longest failing first.
func (s *Service) Failures(ctx context.Context, by account.Actor, w paging.Window) (paging.List[Credential], error) {
	if err := by.Require(account.Auditor); err != nil {
		return paging.List[Credential]{}, err
	}
	var failing []Credential
	query := s.DB.NewSelect().Model(&failing).Apply(withStanding).Where("c."+failingIn, by.Org.ID).Order("c.failing_since", "c.id")
	return paging.Page(ctx, query, &failing, w)
}

// Retry tries every failure again now, without waiting for its backoff, and says how many there are.
func (s *Service) Retry(ctx context.Context, by account.Actor) (int, error) {
	if err := by.Require(account.Admin); err != nil {
		return 0, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) { return s.touch(ctx, tx, failingIn, by.Org.ID) })
}

var dependsOn = map[provider.Name]string{
	provider.Apple:  "EXISTS (SELECT FROM apple_registrations WHERE credential_id = c.id)",
	provider.Google: "google_state IS NOT NULL",
	provider.HID:    "kind_number IN (SELECT number FROM access_kinds WHERE slug = 'hid_mobile')",
}

// Dependants is a provider.Dependants. A deleted credential counts until its provider has been told, or has refused.
func Dependants(ctx context.Context, q bun.IDB, org id.Org, name provider.Name) (int, error) {
	n, err := q.NewSelect().Model((*Credential)(nil)).Where("status IS NOT NULL AND kind_number IN (SELECT number FROM access_kinds WHERE org_id = ?)", org).
		Where("deleted_at IS NULL OR (synced_at IS DISTINCT FROM changed_at AND failure IS NULL)").Where(dependsOn[name]).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count a provider's credentials: %w", err)
	}
	return int(n), nil
}
