package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

const (
	wallets = 16
	// peerVariable names a command that loads another issuer in the same way, and prints "rate=N/s" last.
	peerVariable = "LAUREL_BENCH_PEER"
)

// issuance measures the costliest case, in which every claim creates a person and a grant.
func (b *bench) issuance(ctx context.Context) error {
	var rate float64
	err := b.withNew(ctx, nil, func(s *server, admin *client) error {
		log.Print("issuing")
		if _, _, err := issue(ctx, s, admin, "warm", b.issuances/4+1); err != nil {
			return err
		}
		took, cost, err := issue(ctx, s, admin, "holder", b.issuances)
		if err != nil {
			return err
		}
		rate = float64(b.issuances) / took.Seconds()
		b.table.note("dc+sd-jwt issuances", fmt.Sprintf("%.0f a second", rate))
		b.table.note("  CPU time for each", cost)
		return nil
	})
	if err != nil {
		return err
	}
	if os.Getenv(peerVariable) == "" {
		b.table.note("  as a ratio to the peer", "not measured: set "+peerVariable)
		return nil
	}
	peer, err := peerRate(ctx)
	if err == nil {
		b.table.atLeast(fmt.Sprintf("  as a ratio to the peer's %.0f", peer), rate/peer, "times", 0.5, 1)
	}
	return err
}

// issue makes n offers and their codes, and then times their collection.
func issue(ctx context.Context, s *server, admin *client, prefix string, n int) (took time.Duration, cost string, err error) {
	offers, err := createOffers(ctx, admin, prefix, n)
	if err != nil {
		return 0, "", err
	}
	codes := make([]struct{ URI string }, n)
	if err := together(n, func(i int) error {
		return admin.call(ctx, http.MethodGet, offersAPI+"/"+offers[i]+"/claim", nil, &codes[i])
	}); err != nil {
		return 0, "", err
	}
	wallet := s.visitor()
	issuer, err := discover(ctx, wallet)
	if err != nil {
		return 0, "", err
	}
	spent, start := s.cost(), time.Now()
	err = together(n, func(i int) error { return issuer.collect(ctx, *wallet, codes[i].URI) })
	return time.Since(start), spent(n), err
}

// together shares n pieces of work among the wallets.
func together(n int, work func(i int) error) error {
	var next atomic.Int64
	var wg sync.WaitGroup
	failures := make([]error, wallets)
	for w := range wallets {
		wg.Go(func() {
			for i := int(next.Add(1)); i <= n && failures[w] == nil; i = int(next.Add(1)) {
				failures[w] = work(i - 1)
			}
		})
	}
	wg.Wait()
	return errors.Join(failures...)
}

func peerRate(ctx context.Context) (float64, error) {
	out, err := exec.CommandContext(ctx, "sh", "-c", os.Getenv(peerVariable)).Output()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", peerVariable, err)
	}
	log.Printf("the peer:\n%s", out)
	found := regexp.MustCompile(`(?s).*rate=([0-9.]+)/s`).FindSubmatch(out)
	if found == nil {
		return 0, fmt.Errorf("%s printed no rate=N/s", peerVariable)
	}
	return strconv.ParseFloat(string(found[1]), 64)
}
