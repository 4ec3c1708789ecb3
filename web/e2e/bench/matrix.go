package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	matrixPeople = 200_000
	grantsEach   = 5
	peopleInFile = 50_000
)

// matrix times the matrix and Home for a large register, which it first imports.
func (b *bench) matrix(ctx context.Context) error {
	if err := b.with(ctx, "matrix", nil, func(s *server) error { return s.seedRegister(ctx) }); err != nil {
		return err
	}
	return b.with(ctx, "matrix", nil, func(s *server) error {
		if err := s.awaitTallies(ctx); err != nil {
			return err
		}
		admin, err := s.apiClient(ctx)
		if err != nil {
			return err
		}
		crews, err := crewIDs(ctx, admin)
		if err != nil {
			return err
		}
		browser, err := s.browser(ctx, "admin")
		if err != nil {
			return err
		}
		for _, row := range matrixRows(crews[0]) {
			c, must, aim := browser, 100.0, 20.0
			if strings.HasPrefix(row.name, "API") {
				c, must, aim = admin, 300, 50
			}
			if err := b.timeRow(ctx, c, row, must, aim); err != nil {
				return err
			}
		}
		return nil
	})
}

// pageRow is some addresses, of which the slowest counts.
type pageRow struct {
	name      string
	addresses []string
}

func matrixRows(crew string) []pageRow {
	const page = "/manage/matrix?"
	byState := func(query string) (addresses []string) {
		for _, state := range strings.Fields("ready not-ready lacking valid expiring expired suspended revoked pending missing") {
			addresses = append(addresses, page+query+"state="+state)
		}
		return addresses
	}
	team, asOf := "team="+crew, "asOf="+time.Now().AddDate(0, 3, 0).Format(time.DateOnly)
	return []pageRow{
		{"matrix: everyone", []string{page, page + "page=20", page + asOf, page + "type=course_1"}},
		{"matrix: a team", []string{page + team, page + team + "&" + asOf}},
		{"matrix: by name", []string{page + "q=ada", page + "q=sample12345"}},
		{"matrix: a team, by state", append(byState(team+"&"), byState(team+"&type=course_1&")...)},
		{"matrix: everyone, by state", append(byState(""), byState("type=course_1&")...)},
		{"Home", []string{"/"}},
		{"API: matrix", []string{"/api/v1/matrix", "/api/v1/matrix?" + team, "/api/v1/matrix?state=not-ready&" + team}},
	}
}

func (b *bench) timeRow(ctx context.Context, c *client, row pageRow, must, aim float64) error {
	found := map[string]float64{}
	for _, address := range row.addresses {
		if !strings.Contains(address, b.only) {
			continue
		}
		ms, err := p95(samples, func() error { _, err := c.get(ctx, address); return err })
		if err != nil {
			return err
		}
		log.Printf("%8.1f ms  %s", ms, address)
		found[address] = ms
	}
	if len(found) > 0 {
		b.table.atMost(row.name+", slowest p95", slowest(found), "ms", must, aim)
	}
	return nil
}

// crewIDs returns each crew's id, by its number.
func crewIDs(ctx context.Context, admin *client) (map[int]string, error) {
	ids := map[int]string{}
	for page := 1; len(ids) < registerCrews; page++ {
		var teams struct{ Data []struct{ ID, Name string } }
		if err := admin.call(ctx, http.MethodGet, fmt.Sprint("/api/v1/teams?limit=50&page=", page), nil, &teams); err != nil {
			return nil, err
		}
		if len(teams.Data) == 0 {
			return nil, fmt.Errorf("there are only %d crews", len(ids))
		}
		for _, t := range teams.Data {
			var number int
			if _, err := fmt.Sscanf(t.Name, "Crew %d", &number); err == nil {
				ids[number] = t.ID
			}
		}
	}
	return ids, nil
}

// seedRegister imports the register and says what each crew requires, unless an earlier run has.
func (s *server) seedRegister(ctx context.Context) error {
	return s.withSQL(ctx, func(conn *pgx.Conn) error {
		var seeded bool
		if err := conn.QueryRow(ctx, "SELECT EXISTS (SELECT FROM team_requirements)").Scan(&seeded); err != nil || seeded {
			return err
		}
		admin, err := s.found(ctx)
		if err != nil {
			return err
		}
		for first := 0; first < matrixPeople; first += peopleInFile {
			took, err := importFile(ctx, admin, register(first, peopleInFile, grantsEach), peopleInFile*grantsEach)
			if err != nil {
				return err
			}
			log.Printf("imported %d people in %s", first+peopleInFile, took.Round(time.Second))
		}
		crews, err := crewIDs(ctx, admin)
		if err != nil {
			return err
		}
		for number, crew := range crews {
			var required []string
			for n := range requiredOfCrew {
				required = append(required, fmt.Sprint("course_", (number+n)%registerTypes))
			}
			if err := admin.call(ctx, http.MethodPut, "/api/v1/teams/"+crew, object{"requiredTypes": required}, nil); err != nil {
				return err
			}
		}
		for _, step := range []string{"VACUUM ANALYZE", "CHECKPOINT"} {
			if _, err := conn.Exec(ctx, step); err != nil {
				return err
			}
		}
		return nil
	})
}

// awaitTallies waits for the two counts that a start sets off, and says how long they took.
func (s *server) awaitTallies(ctx context.Context) error {
	began := time.Now()
	return s.withSQL(ctx, func(conn *pgx.Conn) error {
		for done := 0; done < 2 && time.Since(began) < time.Minute; time.Sleep(200 * time.Millisecond) {
			if err := conn.QueryRow(ctx, "SELECT count(*) FROM tallies WHERE counted_at > $1", began.Add(-5*time.Second)).Scan(&done); err != nil {
				return err
			}
		}
		log.Printf("the figures for Home were counted within %s", time.Since(began).Round(time.Second))
		return nil
	})
}
