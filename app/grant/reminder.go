package grant

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

const (
	topicReminder mail.Topic = "expiry-reminder"
	topicExpired  mail.Topic = "expired"
)

const (
	usualRenewalDays = 30
	maxReminders     = 5
	maxDaysAhead     = 730
)

var usualRemindDays = []int{30, 7}

// NewTypeInput is where a new type starts from.
func NewTypeInput() TypeInput {
	return TypeInput{RemindDays: usualRemindDays, RenewalDays: usualRenewalDays}
}

func (in TypeInput) applyReminders(c *fault.Check, t *Type) {
	outOfRange := func(days int) bool { return days < 1 || days > maxDaysAhead }
	t.RenewalDays = cmp.Or(in.RenewalDays, usualRenewalDays)
	if outOfRange(t.RenewalDays) {
		c.Add("renewal_days", "How early it may be renewed (renewal_days) must be a whole number of days from 1 to %d.", maxDaysAhead)
	}
	if in.RemindDays == nil {
		in.RemindDays = usualRemindDays
	}
	t.RemindDays = append([]int{}, slice.Distinct(in.RemindDays)...)
	slices.SortFunc(t.RemindDays, func(a, b int) int { return b - a })
	if len(t.RemindDays) > maxReminders || slices.ContainsFunc(t.RemindDays, outOfRange) {
		c.Add("remind_days", "The reminders (remind_days) must be up to %d whole numbers of days, each from 1 to %d, such as 30, 7.", maxReminders, maxDaysAhead)
	}
}

// remind marks the grants that have reached one of their type's reminders. A holder who is due several gets only the nearest.
func (s *Service) remind(ctx context.Context, tx bun.Tx, org account.Org) (int, error) {
	now := s.Now()
	var marked []id.Grant
	err := tx.NewRaw(`UPDATE grants SET reminded_days = due.days FROM (
			SELECT g.id, nearest.days FROM grants g JOIN credential_types t ON t.id = g.type_id,
				LATERAL (SELECT min(days) AS days FROM unnest(t.remind_days) days WHERE g.last_day - ?1::date <= days) nearest
			WHERE g.org_id = ?2 AND g.status = 'active' AND `+SQLAt(CountsSQL, "?0")+`
				AND g.expires_at <= ?0::timestamptz + (SELECT max(remind_days[1]) + 2 FROM credential_types WHERE org_id = ?2) * interval '1 day'
				AND nearest.days < coalesce(g.reminded_days, nearest.days + 1)
			LIMIT ?3 FOR NO KEY UPDATE OF g SKIP LOCKED) due
		WHERE grants.id = due.id RETURNING grants.id`, now, org.Day(now), org.ID, sweepChunk).Scan(ctx, &marked)
	if err != nil {
		return 0, fmt.Errorf("mark the grants that are due a reminder: %w", err)
	}
	due, err := s.LoadAll(ctx, tx, org.ID, marked)
	if err != nil {
		return 0, err
	}
	var messages []mail.Message
	var events []event.Event
	for _, g := range due {
		// A grant that was made this near to its end said so in its own mail, and an import must not set off a flood.
		dueWhenGranted := !g.ExpiresAt.After(org.EndOfDay(g.GrantedAt, g.RemindedDays))
		if !dueWhenGranted && g.Person.Email != "" && !g.Person.Disabled() {
			messages = append(messages, s.reminder(org, g))
			events = append(events, g.Event(Reminded))
		}
	}
	if err := s.accounts.Write(ctx, tx, org.ID, messages...); err != nil {
		return 0, err
	}
	return len(due), s.Events.Record(ctx, tx, account.System(org).Source(), events...)
}

func (s *Service) reminder(org account.Org, g Grant) mail.Message {
	l := s.Language
	news := l.Say("Your %s credential expires on %s", g.Type.Label, g.LastDay)
	m := mail.Message{
		Ref: string(g.ID), Subject: news, Heading: news, Bulk: true,
		Paragraphs: []string{l.Say("Ask to renew it now. It stays valid while you wait, and the new one takes over with no gap.")},
		Button:     mail.Button{Label: l.Say("Renew it"), URL: s.Site.URL(address.CatalogueType.For(g.Type.Value))},
		Footnote:   l.Say("If you have already asked to renew it, there is nothing more to do."),
	}
	if !g.Renewable(org, s.Now()) {
		m.Paragraphs, m.Footnote = []string{l.Say("You can ask to renew it from %s.", g.RenewableFrom())}, ""
		m.Button = mail.Button{Label: l.Say("Open Laurel"), URL: s.Site.URL(address.MyCredential.For(g.ID))}
	}
	return g.Person.Letter(topicReminder, m)
}

func (s *Service) tellExpired(ctx context.Context, tx bun.Tx, org account.Org, lapsed []Grant) error {
	grants, err := s.LoadAll(ctx, tx, org.ID, IDs(lapsed))
	if err != nil {
		return err
	}
	l := s.Language
	var messages []mail.Message
	for _, g := range grants {
		justImported := g.Source == FromImport && g.LastDay <= org.Day(g.GrantedAt)
		if g.Person.Email == "" || g.Person.Disabled() || justImported {
			continue
		}
		news := l.Say("Your %s credential has expired", g.Type.Label)
		messages = append(messages, g.Person.Letter(topicExpired, mail.Message{
			Ref: string(g.ID), Subject: news, Heading: news, Bulk: true,
			Paragraphs: []string{l.Say("Its last day was %s. It no longer counts for the work and the doors that need it.", g.LastDay)},
			Button:     mail.Button{Label: l.Say("Request it again"), URL: s.Site.URL(address.CatalogueType.For(g.Type.Value))},
			Footnote:   l.Say("If you have already asked to renew it, there is nothing more to do."),
		}))
	}
	return s.accounts.Write(ctx, tx, org.ID, messages...)
}
