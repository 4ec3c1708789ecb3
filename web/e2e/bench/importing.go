package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"
)

const (
	registerTypes = 50
	registerCrews = 200
	// requiredOfCrew is how many types each crew requires.
	requiredOfCrew = 3
)

func courseLabel(n int) string { return fmt.Sprint("Course ", n%registerTypes) }

// register is a list of some people, of whom one in twenty-five has no address. Each has a row for most of what their crew requires, and
// then for other courses. About one row in thirty has expired, and one in a thousand is suspended or revoked.
func register(first, people, rowsEach int) []byte {
	random, today := rand.New(rand.NewPCG(uint64(first), 0)), time.Now()
	given := strings.Fields("Ada Ben Chloé Dev Elif Femi Grace Hugo Inès Jon Kai Lena Mo Nia Omar Pia Quinn Rosa Sam Tara Uma Vik Wen")
	file := []byte("Name,Email,Crew,Site,Qualification,Obtained,Expires,Training body,Licence number,Status\n")
	for n := first; n < first+people; n++ {
		email, crew := fmt.Sprintf("worker%d@example.org", n), n%registerCrews
		if n%25 == 0 {
			email = ""
		}
		for row := range rowsEach {
			course := crew + row
			if row >= requiredOfCrew || random.IntN(50) == 0 {
				course += rowsEach * (1 + random.IntN(8))
			}
			obtained := today.AddDate(0, 0, -random.IntN(1130))
			status := map[int]string{0: "suspended", 1: "revoked"}[random.IntN(2000)]
			file = fmt.Appendf(file, "%s Sample%d,%s,%d,Site %d,%s,%s,%s,Example Training,L-%d-%d,%s\n", given[n%len(given)], n, email, crew, crew%10,
				courseLabel(course), obtained.Format("02/01/2006"), obtained.AddDate(3, 0, -1).Format("02/01/2006"), n, row, status)
		}
	}
	return file
}

// importFile returns how long the import took, once it has checked that every row became a grant.
func importFile(ctx context.Context, admin *client, file []byte, rows int) (time.Duration, error) {
	admin.http.Timeout = 0 // the whole run has a limit
	start := time.Now()
	body, err := admin.send(ctx, http.MethodPost, "/api/v1/imports?createTypes=true", http.Header{"Content-Type": {"text/csv"}}, file)
	if err != nil {
		return 0, err
	}
	took := time.Since(start)
	var answer struct{ Grants struct{ Created int } }
	if err := json.Unmarshal(body, &answer); err != nil {
		return 0, err
	}
	if answer.Grants.Created != rows {
		return 0, fmt.Errorf("%d rows made %d grants: %.500s", rows, answer.Grants.Created, body)
	}
	return took, nil
}

// importing brings two registers, with two rows to a person, each into a new installation.
func (b *bench) importing(ctx context.Context) error {
	var took []time.Duration
	for _, rows := range []int{10_000, 100_000} {
		log.Printf("importing %d rows", rows)
		err := b.withNew(ctx, nil, func(s *server, admin *client) error {
			d, err := importFile(ctx, admin, register(0, rows/2, 2), rows)
			if err != nil {
				return err
			}
			took = append(took, d)
			peak, err := memoryMiB(s.process.Process.Pid, "VmHWM")
			b.table.atMost(fmt.Sprintf("importing %d rows", rows), d.Seconds(), "s", 30, 0)
			b.table.atMost("  peak memory", peak, "MiB", 300, 0)
			return err
		})
		if err != nil {
			return err
		}
	}
	b.table.atMost("  against a tenth of the rows", float64(took[1])/float64(took[0]), "times", 12, 0)
	return nil
}
