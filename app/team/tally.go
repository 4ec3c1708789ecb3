package team

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/tally"
)

// largeSQL says that the organisation o has more memberships than are counted afresh for each page.
const largeSQL = "EXISTS (SELECT FROM team_members JOIN teams t ON t.id = team_id WHERE t.org_id = o.id OFFSET 2000)"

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
	t, countedAt, err := s.counter().Figures(ctx, by.Org.ID)
	t.CountedAt = countedAt
	return t, err
}

func (s *Service) counter() tally.Counter[Tally] {
	return tally.Counter[Tally]{Deps: s.Deps, Name: "team", LargeSQL: largeSQL, Count: s.count}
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

// Recount brings the figures of the large organisations up to date.
func (s *Service) Recount(ctx context.Context) error { return s.counter().Recount(ctx) }

// ForgetTally follows a change to teams, so that whoever made it sees figures that include it.
func ForgetTally(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return tally.Forget(ctx, tx, events[0].Org)
}
