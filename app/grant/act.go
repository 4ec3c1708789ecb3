package grant

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// MaxAtOnce is the most grants that one act may change.
const MaxAtOnce = 10_000

func errTooMany(n int) error {
	return fault.OverLimit("One call takes at most 10,000 credentials, and this one has %d.", n)
}

// Act is what staff say when they revoke, suspend, reinstate, correct or restore.
type Act struct {
	Reason string
	Quiet  bool // the holder is not mailed
}

// quietCode is the code of the event of a Quiet act.
const quietCode = "not_mailed"

// WasQuiet reports whether staff chose not to mail the holder of an event's grant.
func WasQuiet(e event.Event) bool { return e.Code == quietCode }

// CheckReason checks and trims the reason for an act.
func CheckReason(c *fault.Check, field, reason string) string {
	return c.Text(field, "reason", reason, 1000)
}

// checkWithReason is for an act that needs a reason.
func (a *Act) checkWithReason(c *fault.Check) {
	a.Reason = CheckReason(c, "reason", a.Reason)
	if a.Reason == "" {
		c.Add("reason", "Enter the reason.")
	}
}

func (a Act) event(g Grant, happened event.Type) event.Event {
	e := g.Event(happened)
	e.Note = a.Reason
	if a.Quiet {
		e.Code = quietCode
	}
	return e
}

func (a Act) events(grants []Grant, happened event.Type) []event.Event {
	return slice.Map(grants, func(g Grant) event.Event { return a.event(g, happened) })
}

// Rule refuses an actor who may not do a certain thing to a grant as it stands.
// The acts enforce the rules below, and pages ask them which buttons to show.
type Rule func(Grant, account.Actor) error

// Passing returns the grants that pass a rule.
func Passing(grants []Grant, by account.Actor, rule Rule) []Grant {
	return slices.DeleteFunc(slices.Clone(grants), func(g Grant) bool { return rule(g, by) != nil })
}

// RequireIssuer refuses an actor who may not change the grant at all.
func (g Grant) RequireIssuer(by account.Actor) error {
	if err := g.Type.RequireIssuer(by); err != nil {
		return err
	}
	return by.RefuseSelf(g.PersonID, "")
}

// require is RequireIssuer, and then refuses a grant in any but the statuses given.
func (g Grant) require(by account.Actor, statuses []Status, refusal message.Key) error {
	if err := g.RequireIssuer(by); err != nil {
		return err
	}
	if !slices.Contains(statuses, g.Status) {
		return fault.Conflict(refusal)
	}
	return nil
}

// RequireRevocable is the Rule for revoking.
func (g Grant) RequireRevocable(by account.Actor) error {
	return g.require(by, []Status{Active, Suspended, Expired, Superseded}, "This credential has already been revoked.")
}

// RequireSuspendable is the Rule for suspending.
func (g Grant) RequireSuspendable(by account.Actor) error {
	return g.require(by, []Status{Active}, "Only an active credential can be suspended.")
}

// RequireReinstatable is the Rule for reinstating.
func (g Grant) RequireReinstatable(by account.Actor) error {
	return g.require(by, []Status{Suspended}, "This credential is not suspended.")
}

// RequireCorrectable is the Rule for correcting.
func (g Grant) RequireCorrectable(by account.Actor) error {
	return g.require(by, Correctable, "A credential that was revoked or renewed cannot be corrected.")
}

// Correctable lists the statuses in which a grant can be corrected.
var Correctable = []Status{Active, Suspended, Expired}

// RequireRestorable is the Rule for restoring. Restore also refuses if the person has had the type again since.
func (g Grant) RequireRestorable(by account.Actor) error {
	if err := g.require(by, []Status{Revoked}, "Only a revoked credential can be restored."); err != nil {
		return err
	}
	if !g.Person.ErasedAt.IsZero() {
		return fault.Conflict("This person has been erased, so their credentials cannot be restored.")
	}
	return nil
}

// lockAll locks the holders of grants, and then reads each grant once. All must exist and pass the rule.
func (s *Service) lockAll(ctx context.Context, tx bun.Tx, by account.Actor, ids []id.Grant, rule Rule) ([]Grant, error) {
	if len(ids) == 0 {
		return nil, fault.Invalid("Choose at least one credential.")
	}
	if len(ids) > MaxAtOnce {
		return nil, errTooMany(len(ids))
	}
	_, err := tx.ExecContext(ctx, `SELECT FROM people WHERE id IN (SELECT person_id FROM grants WHERE org_id = ? AND id IN (?))
		ORDER BY id FOR NO KEY UPDATE`, by.Org.ID, bun.List(ids))
	if err != nil {
		return nil, fmt.Errorf("lock the holders: %w", err)
	}
	grants, err := s.LoadAll(ctx, tx, by.Org.ID, slice.Distinct(ids))
	if err != nil {
		return nil, err
	}
	for _, g := range grants {
		refusal := fault.As(rule(g, by))
		if refusal == nil {
			continue
		}
		if len(grants) == 1 {
			return nil, refusal
		}
		return nil, fault.New(refusal.Kind, message.New("Credential %s: %s", g.ID, refusal.Message))
	}
	return grants, nil
}

// withRenewed adds to grants the earlier ones that they superseded, whose copies are still in wallets.
func withRenewed(ctx context.Context, tx bun.Tx, grants []id.Grant) ([]id.Grant, error) {
	var earlier []id.Grant
	err := tx.NewRaw(`SELECT DISTINCT old.id FROM grants g JOIN grants old ON old.person_id = g.person_id AND old.type_id = g.type_id
		WHERE g.id IN (?) AND old.status = 'superseded' AND old.granted_at <= g.granted_at AND NOT `+historySQL, bun.List(grants)).Scan(ctx, &earlier)
	if err != nil {
		return nil, fmt.Errorf("find the grants that were renewed: %w", err)
	}
	return slice.Distinct(append(earlier, grants...)), nil
}

// historySQL picks a grant g that had run out before it was recorded, and so renewed nothing.
const historySQL = "(g.renews_id IS NULL AND g.status = 'expired' AND g.expires_at <= g.granted_at)"
