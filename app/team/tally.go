package team

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

const (
	// countedLive is the most memberships that are counted afresh for each page. A larger organisation's are counted by a job.
	countedLive  = 2000
	recountEvery = 5 * time.Minute
)

// Count is how many of some people are ready.
type Count struct {
	People int `json:"people"`
	Ready  int `json:"ready"`
}

// Tally counts each team, and everyone who is in any. It is stored as this JSON.
type Tally struct {
	Everyone Count             `json:"everyone"`
	Teams    map[id.Team]Count `json:"teams"`
	// CountedAt is zero if the figures are of this moment.
	CountedAt time.Time `json:"-"`
}

// Tally is for staff, and for managers, who are shown only their own teams' figures.
func (s *Service) Tally(ctx context.Context, by account.Actor) (t Tally, err error) {
	if !readsAll(by) && !by.Manages {
		return t, by.Require(account.Issuer, account.Auditor)
	}
	large, err := s.isLarge(ctx, by.Org.ID)
	if err != nil {
		return t, err
	}
	if !large {
		return s.count(ctx, by.Org.ID)
	}
	err = s.DB.Pool.QueryRow(ctx, "SELECT tally, counted_at FROM team_tallies WHERE org_id = $1 AND counted_at > $2",
		string(by.Org.ID), s.Now().Add(-3*recountEvery)).Scan(&t, &t.CountedAt)
	if db.IsMissing(err) { // it has only just grown, or the job is behind
		return s.recount(ctx, by.Org.ID)
	}
	if err != nil {
		return t, fmt.Errorf("load the count of who is ready: %w", err)
	}
	return t, nil
}

func (s *Service) isLarge(ctx context.Context, org id.Org) (large bool, err error) {
	err = s.DB.QueryRowContext(ctx, "SELECT EXISTS (SELECT FROM team_members JOIN teams ON id = team_id WHERE org_id = ? OFFSET ?)", org, countedLive).Scan(&large)
	if err != nil {
		return false, fmt.Errorf("count memberships: %w", err)
	}
	return large, nil
}

func (s *Service) count(ctx context.Context, org id.Org) (Tally, error) {
	var rows []struct {
		Team id.Team `bun:"team_id"`
		Count
	}
	err := s.DB.NewRaw(`WITH member AS (SELECT team_id, person_id FROM team_members JOIN teams ON id = team_id WHERE org_id = ?1),
			ready AS MATERIALIZED (SELECT p.id FROM people p WHERE p.id IN (SELECT person_id FROM member) AND `+readySQL+`)
		SELECT team_id, count(*) AS people, count(ready.id) AS ready FROM member LEFT JOIN ready ON ready.id = person_id GROUP BY team_id
		UNION ALL SELECT NULL, count(DISTINCT person_id), (SELECT count(*) FROM ready) FROM member`, s.Now(), org).Scan(ctx, &rows)
	if err != nil {
		return Tally{}, fmt.Errorf("count who is ready: %w", err)
	}
	t := Tally{Teams: map[id.Team]Count{}}
	for _, row := range rows {
		if row.Team == "" {
			t.Everyone = row.Count
		} else {
			t.Teams[row.Team] = row.Count
		}
	}
	return t, nil
}

func (s *Service) recount(ctx context.Context, org id.Org) (Tally, error) {
	at := s.Now()
	t, err := s.count(ctx, org)
	if err != nil {
		return t, err
	}
	_, err = s.DB.Pool.Exec(ctx, "INSERT INTO team_tallies VALUES ($1, $2, $3) ON CONFLICT (org_id) DO UPDATE SET tally = $2, counted_at = $3", string(org), t, at)
	if err != nil {
		return t, fmt.Errorf("store the count of who is ready: %w", err)
	}
	return t, nil
}

// Recount brings the figures of the large organisations up to date.
func (s *Service) Recount(ctx context.Context) error {
	var orgs []id.Org
	if err := s.DB.NewRaw("SELECT org_id FROM team_members JOIN teams ON id = team_id GROUP BY org_id HAVING count(*) > ?", countedLive).Scan(ctx, &orgs); err != nil {
		return fmt.Errorf("find large organisations: %w", err)
	}
	for _, org := range orgs {
		if _, err := s.recount(ctx, org); err != nil {
			return err
		}
	}
	return nil
}

// ForgetTally follows a change to teams, so that whoever made it sees figures that include it.
func ForgetTally(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return db.Later(ctx, tx, db.Statement{Doing: "forget the count of who is ready", SQL: "DELETE FROM team_tallies WHERE org_id = $1", Args: []any{events[0].Org}})
}
