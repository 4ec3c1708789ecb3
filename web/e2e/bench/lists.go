package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"
)

const (
	samples = 40
	// patience bounds the time spent on one address, once it has given fewestSamples.
	patience      = 1500 * time.Millisecond
	fewestSamples = 3
)

// timings are the p95 of each address in milliseconds, by the row of the table that it counts for.
type timings map[string]map[string]float64

// lists measures the pages at a tenth of the data, and then everything at all of it.
func (b *bench) lists(ctx context.Context) error {
	tenth, err := b.timeLists(ctx, b.scale/10, true)
	if err != nil {
		return err
	}
	whole, err := b.timeLists(ctx, b.scale, false)
	if err != nil {
		return err
	}
	for _, l := range pageLists {
		if row := "page: " + l.name; len(whole[row]) > 0 {
			b.table.atMost(row+", slowest p95", slowest(whole[row]), "ms", 100, 20)
			b.table.atMost("  against a tenth of the data", slowest(whole[row])/slowest(tenth[row]), "times", 3, 0)
		}
	}
	for _, l := range slices.Concat(apiLists, accessLists) {
		if row := "API: " + l.name; len(whole[row]) > 0 {
			b.table.atMost(row+", slowest p95", slowest(whole[row]), "ms", 300, 50)
		}
	}
	return nil
}

func slowest(byAddress map[string]float64) (most float64) {
	for _, ms := range byAddress {
		most = max(most, ms)
	}
	return most
}

func (b *bench) timeLists(ctx context.Context, offers int, onlyPages bool) (timings, error) {
	found := timings{}
	return found, b.with(ctx, fmt.Sprint("offers-", offers), nil, func(s *server) error {
		if err := s.seed(ctx, offers); err != nil {
			return err
		}
		log.Printf("p95 with %d offers:", offers)
		for _, name := range []string{"admin", "issuer"} {
			browser, err := s.browser(ctx, name)
			if err != nil {
				return err
			}
			if err := b.timeEach(ctx, found, "page: ", name, browser, pageLists); err != nil {
				return err
			}
		}
		if onlyPages {
			return nil
		}
		admin, err := s.apiClient(ctx)
		if err != nil {
			return err
		}
		if err := b.timeEach(ctx, found, "API: ", "admin", admin, apiLists); err != nil {
			return err
		}
		doors, err := s.apiClient(ctx, "account.person", "access.check")
		if err != nil {
			return err
		}
		if err := b.timeEach(ctx, found, "API: ", "admin", doors, accessLists); err != nil {
			return err
		}
		return b.doorsAndStatus(ctx, s, doors)
	})
}

// timeEach gives the admin every filter, and the issuer, who has one type of the ten, each list unfiltered.
func (b *bench) timeEach(ctx context.Context, found timings, kind, who string, c *client, lists []list) error {
	for _, l := range lists {
		for i, address := range l.addresses() {
			if !strings.Contains(address, b.only) || (who == "issuer" && (i > 0 || l.name == "feed")) {
				continue
			}
			ms, err := p95(samples, func() error { _, err := c.get(ctx, address); return err })
			if err != nil {
				return err
			}
			log.Printf("%8.1f ms  %-6s %s", ms, who, address)
			if found[kind+l.name] == nil {
				found[kind+l.name] = map[string]float64{}
			}
			found[kind+l.name][who+address] = ms
		}
	}
	return nil
}

// p95 times up to n calls, one after another, after one that is not counted. Of fewer than 20 it is the slowest.
func p95(n int, call func() error) (float64, error) {
	if err := call(); err != nil {
		return 0, err
	}
	var took []time.Duration
	for first := time.Now(); len(took) < n && (len(took) < fewestSamples || time.Since(first) < patience); {
		start := time.Now()
		if err := call(); err != nil {
			return 0, err
		}
		took = append(took, time.Since(start))
	}
	slices.Sort(took)
	return millis(took[(len(took)*95+99)/100-1]), nil
}
