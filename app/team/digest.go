package team

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const (
	topicDigest mail.Topic = "team-digest"
	// namedInDigest is how many people of each kind a digest names.
	namedInDigest = 25
	// digestHour is when, on a Monday in the organisation's zone, a new week's digest is due.
	digestHour = 6
)

func weekBegan(org account.Org, now time.Time) time.Time {
	local := now.In(org.Location()).Add(-digestHour * time.Hour)
	sinceMonday := (int(local.Weekday()) + 6) % 7
	return time.Date(local.Year(), local.Month(), local.Day()-sinceMonday, digestHour, 0, 0, 0, org.Location())
}

// WantsDigest reports whether the actor gets the weekly mail about the teams that they manage.
func (s *Service) WantsDigest(ctx context.Context, by account.Actor) (bool, error) {
	off, err := s.DB.NewSelect().Table("team_digests").Where("person_id = ? AND NOT wanted", by.Person).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("look up the choice of digest: %w", err)
	}
	return !off, nil
}

// ChooseDigest turns the actor's weekly mail on or off.
func (s *Service) ChooseDigest(ctx context.Context, by account.Actor, wanted bool) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		_, err := tx.ExecContext(ctx, "INSERT INTO team_digests (person_id, wanted) VALUES (?0, ?1) ON CONFLICT (person_id) DO UPDATE SET wanted = ?1", by.Person, wanted)
		if err != nil {
			return fmt.Errorf("store the choice of digest: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: DigestChosen, Person: by.Person, Code: strconv.FormatBool(wanted)})
	})
}

// SendDigests mails each manager who has not had this week's, unless there is nothing to tell.
func (s *Service) SendDigests(ctx context.Context) error {
	var orgs []account.Org
	if err := s.DB.NewSelect().Model(&orgs).Where("id IN (SELECT org_id FROM teams JOIN team_managers ON team_id = teams.id)").Scan(ctx); err != nil {
		return fmt.Errorf("find organisations with managers: %w", err)
	}
	for _, org := range orgs {
		week := weekBegan(org, s.Now())
		var managers []account.Person
		err := s.DB.NewSelect().Model(&managers).Where("org_id = ? AND disabled_at IS NULL AND email IS NOT NULL AND id IN (SELECT person_id FROM team_managers)", org.ID).
			Where("NOT EXISTS (SELECT FROM team_digests WHERE person_id = p.id AND (NOT wanted OR sent_at >= ?))", week).Scan(ctx)
		if err != nil {
			return fmt.Errorf("find the managers who are due a digest: %w", err)
		}
		for _, manager := range managers {
			if err := s.sendDigest(ctx, org, manager, week); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Service) sendDigest(ctx context.Context, org account.Org, manager account.Person, week time.Time) error {
	letter, err := s.digest(ctx, account.Actor{Org: org, Person: manager.ID, Manages: true})
	if err != nil {
		return err
	}
	if len(letter.Facts) == 0 {
		return nil
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		first, err := db.Changed(tx.ExecContext(ctx, `INSERT INTO team_digests AS d (person_id, sent_at) VALUES (?0, ?1)
			ON CONFLICT (person_id) DO UPDATE SET sent_at = ?1 WHERE d.wanted AND (d.sent_at IS NULL OR d.sent_at < ?2)`, manager.ID, s.Now(), week))
		if err != nil {
			return fmt.Errorf("mark the digest as sent: %w", err)
		}
		if !first {
			return nil
		}
		return s.accounts.Write(ctx, tx, org.ID, manager.Letter(topicDigest, letter))
	})
}

// digest has a fact for each of a manager's people who is not ready, or whose required credential is expiring.
func (s *Service) digest(ctx context.Context, manager account.Actor) (m mail.Message, err error) {
	l := s.Language
	for _, show := range []Show{ShowNotReady, Show(Expiring)} {
		v, err := s.View(ctx, manager, Query{Show: show})
		if err != nil {
			return m, err
		}
		rows, err := s.Page(ctx, v, paging.Window{Limit: namedInDigest, Count: true})
		if err != nil {
			return m, err
		}
		for _, row := range rows.Items {
			m.Facts = append(m.Facts, mail.Fact{Label: row.Person.DisplayName().In(l), Value: s.news(row, v, show)})
		}
		summary := message.Plural(rows.Total, "%d person in your teams is not ready.", "%d people in your teams are not ready.")
		if show != ShowNotReady {
			summary = message.Plural(rows.Total, "%d person has a credential that expires within 30 days.", "%d people have a credential that expires within 30 days.")
		}
		if rows.Total > 0 {
			m.Paragraphs = append(m.Paragraphs, summary.In(l))
		}
		if rows.More {
			m.Paragraphs = append(m.Paragraphs, l.Say("The first %d are listed here.", namedInDigest))
		}
	}
	m.Subject = l.Say("Your teams this week at %s", manager.Org.Name)
	m.Heading, m.Bulk = m.Subject, true
	m.Button = mail.Button{Label: l.Say("See who lacks what"), URL: s.Site.URL(address.Matrix)}
	m.Footnote = l.Say("You get this each week because you manage a team. You can turn it off at the foot of that page.")
	return m, nil
}

// news says what is wrong with a row, or what of it is expiring.
func (s *Service) news(row Row, v View, show Show) string {
	var news []message.Message
	if show == ShowNotReady && row.Person.Disabled() {
		news = append(news, message.New("Disabled"))
	}
	for _, t := range v.Types {
		if c := row.Cell(t.ID); show == ShowNotReady && c.Gap() || Show(c.State) == show {
			news = append(news, c.About(t))
		}
	}
	return strings.Join(slice.Map(news, func(m message.Message) string { return m.In(s.Language) }), "; ")
}

// About puts a cell into words: "First aid ended on 25 Aug 2026".
func (c Cell) About(t grant.Type) message.Message {
	switch c.State {
	case Valid:
		return message.New("%s is valid", t.Label)
	case Expiring:
		return message.New("%s expires on %s", t.Label, c.LastDay.Short())
	case Suspended:
		return message.New("%s is suspended", t.Label)
	case Revoked:
		return message.New("%s was revoked", t.Label)
	case Pending:
		return message.New("%s has been requested", t.Label)
	case Expired:
		if c.LastDay != "" {
			return message.New("%s ended on %s", t.Label, c.LastDay.Short())
		}
	case Missing:
	}
	return message.New("%s is missing", t.Label)
}
