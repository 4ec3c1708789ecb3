package grant

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// Statement is all that a grant says, and so all that a correction can change.
type Statement struct {
	HolderName string
	Facts
	Claims Claims
}

// Statement returns what the grant says now.
func (g Grant) Statement() Statement {
	return Statement{HolderName: g.HolderName, Facts: g.Facts, Claims: g.Claims.With(nil)}
}

// Correct changes what a grant says: edit is given what it says now. The grant keeps its id and its public link.
// Every signed copy is revoked, and a follower sends a fresh one.
func (s *Service) Correct(ctx context.Context, by account.Actor, grant id.Grant, act Act, edit func(*Statement)) (Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) { return s.CorrectIn(ctx, tx, by, grant, act, edit) })
}

// CorrectIn is Correct inside a transaction.
func (s *Service) CorrectIn(ctx context.Context, tx bun.Tx, by account.Actor, grant id.Grant, act Act, edit func(*Statement)) (Grant, error) {
	was, err := only(s.lockAll(ctx, tx, by, []id.Grant{grant}, Grant.RequireCorrectable))
	if err != nil {
		return was, err
	}
	if !was.Person.ErasedAt.IsZero() {
		return was, fault.Conflict("This person has been erased, and cannot be changed.")
	}
	said := was.Statement()
	edit(&said)
	var c fault.Check
	said = was.CheckCorrection(&c, said, by.Org.Day(s.Now()))
	act.checkWithReason(&c)
	if err := c.Err(); err != nil {
		return was, err
	}
	changes := was.Changes(said)
	if len(changes) == 0 {
		return was, fault.Invalid("Nothing is different, so there is nothing to correct.")
	}
	g, err := s.rewrite(ctx, tx, by.Org, was, said)
	if err != nil {
		return was, err
	}
	outdated, err := withRenewed(ctx, tx, []id.Grant{g.ID})
	if err != nil {
		return g, err
	}
	if err := statuslist.Revoke(ctx, tx, outdated); err != nil {
		return g, err
	}
	corrected := act.event(g, Corrected)
	for _, change := range changes {
		corrected.Note += "\n" + change.Label + ": " + event.Change(change.Before, change.After)
	}
	events := []event.Event{corrected}
	if was.Status == Active && g.Status == Expired {
		events = append(events, g.Event(HasExpired))
	}
	return g, s.Events.Record(ctx, tx, by.Source(), events...)
}

// CheckCorrection validates what the grant is to say, and returns it tidied.
// Claims that stay as they are pass unchecked, since the type may have changed around them.
func (g Grant) CheckCorrection(c *fault.Check, said Statement, today calendar.Day) Statement {
	said.HolderName = CheckHolderName(c, said.HolderName)
	if said.HolderName == "" && g.HolderName != "" {
		c.Add(HolderNameField, "Enter the holder's name.")
	}
	said.Facts = said.Facts.Check(c, today)
	if said.ObtainedOn == "" {
		c.Add(ObtainedOnField, "Enter the day obtained.")
	}
	kept, changed := Claims{}, Claims{}
	for name, value := range said.Claims {
		if SameValue(g.Claims[name], value) {
			kept[name] = g.Claims[name]
		} else {
			changed[name] = value
		}
	}
	edited := slices.DeleteFunc(slices.Clone(g.Type.Claims), func(d Definition) bool { return SameValue(g.Claims[d.Name], said.Claims[d.Name]) })
	said.Claims = kept.With(edited.Check(c, changed))
	maps.DeleteFunc(said.Claims, func(_ string, value json.RawMessage) bool { return value == nil })
	return said
}

// SameValue compares two claims as JSON does. A missing one is the same as null.
func SameValue(a, b json.RawMessage) bool {
	decode := func(raw json.RawMessage) (value any) {
		_ = json.Unmarshal(raw, &value) // a missing one stays nil
		return value
	}
	return reflect.DeepEqual(decode(a), decode(b))
}

// Change is one difference that a correction makes, in English.
type Change struct{ Label, Before, After string }

// Changes lists how a checked statement differs from the grant's.
func (g Grant) Changes(said Statement) []Change {
	changes := slices.DeleteFunc([]Change{
		{"Name", g.HolderName, said.HolderName},
		{"Obtained on", g.ObtainedOn.In(message.English), said.ObtainedOn.In(message.English)},
		{"Last day", g.LastDay.In(message.English), said.LastDay.In(message.English)},
		{"Awarded by", g.AwardedBy, said.AwardedBy},
		{"Number", g.Number, said.Number},
	}, func(c Change) bool { return c.Before == c.After })

	inWords := func(claims Claims, name string) string {
		shown := g.Type.Claims.Show(Claims{name: claims[name]})
		if len(shown) == 0 {
			return ""
		}
		return text.Shorten(shown[0].Text, 500)
	}
	for _, claim := range g.Type.Claims.Show(g.Claims.With(said.Claims)) {
		if !SameValue(g.Claims[claim.Name], said.Claims[claim.Name]) {
			changes = append(changes, Change{claim.Label, inWords(g.Claims, claim.Name), inWords(said.Claims, claim.Name)})
		}
	}
	return changes
}

// rewrite stores a checked statement. A new last day can end a grant, or bring an expired one back.
func (s *Service) rewrite(ctx context.Context, tx bun.Tx, org account.Org, was Grant, said Statement) (Grant, error) {
	g := was
	g.HolderName, g.Facts, g.Claims = said.HolderName, said.Facts, said.Claims
	columns := []string{"holder_name", "obtained_on", "last_day", "awarded_by", "number", "claims"}
	if g.LastDay != was.LastDay {
		g.ExpiresAt = g.LastDay.End(org.Location())
		g.RemindedDays = 0
		columns = append(columns, "expires_at", "reminded_days")
	}
	if g.LastDay != was.LastDay && was.Status != Suspended {
		g.Status = Active
		g.ApplyDates(s.Now())
		columns = append(columns, "status", "suspended_at", "suspended_by", "suspended_until", "suspension_reason")
	}
	if was.Status == Expired && g.Status == Active {
		if err := s.requireLatest(ctx, tx, was); err != nil {
			return g, err
		}
	}
	if _, err := tx.NewUpdate().Model(&g).Column(columns...).WherePK().Exec(ctx); err != nil {
		return g, fmt.Errorf("save the correction: %w", err)
	}
	return g, nil
}

// requireLatest refuses to bring an expired grant back where that would get round another of its holder's.
func (s *Service) requireLatest(ctx context.Context, tx bun.Tx, expired Grant) error {
	others, err := s.load(ctx, tx, "g.person_id = ? AND g.type_id = ? AND g.id <> ? AND ("+CurrentSQL+" OR "+RevocationStandsSQL+")",
		expired.PersonID, expired.TypeID, expired.ID)
	if err != nil {
		return err
	}
	switch {
	case len(others) == 0:
		return nil
	case others[0].Status == Revoked:
		return fault.Conflict("Another %s credential of theirs was revoked, so this one cannot be made valid again. Restore that one, or grant a new one.", expired.Type.Label)
	}
	return fault.Conflict("They have another %s credential, so this one cannot be made valid again. Correct that one.", expired.Type.Label)
}
