package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	wallets = 16
	// peerVariable names a command that loads another issuer in the same way, and prints "rate=N/s" last.
	peerVariable = "LAUREL_BENCH_PEER"
)

// claimCase is one way in which a credential comes to a wallet. Everyone is already in the organisation.
type claimCase struct {
	name    string
	codes   func(ctx context.Context, s *server, admin *client, people int) ([]string, error)
	webhook bool
	must    float64 // as a ratio to the peer; 0 for no target
}

var claimCases = []claimCase{
	{name: "claims by holders, from their invitations", codes: codesOfHolders, must: 0.4},
	{name: "claims of offers, each making a grant", codes: codesOfOffers, must: 0.4},
	{name: "claims by holders, with a webhook listening", codes: codesOfHolders, webhook: true},
}

// issuance measures each case, and the peer straight after it.
func (b *bench) issuance(ctx context.Context) error {
	for _, c := range claimCases {
		if !strings.Contains(c.name, b.only) {
			continue
		}
		log.Print(c.name)
		rate, err := b.measureClaims(ctx, c)
		if err != nil {
			return err
		}
		if os.Getenv(peerVariable) == "" {
			b.table.note("  as a ratio to the peer", "not measured: set "+peerVariable)
			continue
		}
		peer, err := peerRate(ctx)
		if err != nil {
			return err
		}
		row := fmt.Sprintf("  as a ratio to the peer's %.0f", peer)
		if c.must == 0 {
			b.table.note(row, fmt.Sprintf("%.2f times", rate/peer))
		} else {
			b.table.atLeast(row, rate/peer, "times", c.must, 1)
		}
	}
	return nil
}

func (b *bench) measureClaims(ctx context.Context, c claimCase) (rate float64, err error) {
	warmUp := b.issuances/4 + 1
	err = b.withNew(ctx, []string{"--allow-private-targets"}, func(s *server, admin *client) error {
		if err := addPeople(ctx, s, warmUp+b.issuances); err != nil {
			return err
		}
		codes, err := c.codes(ctx, s, admin, warmUp+b.issuances)
		if err != nil {
			return err
		}
		if _, _, err := collectAll(ctx, s, codes[:warmUp]); err != nil {
			return err
		}
		var hook *listener
		if c.webhook {
			hook, err = listen(ctx, admin, "credential")
			if err != nil {
				return err
			}
			defer hook.Close()
		}
		start := time.Now()
		var cost string
		rate, cost, err = collectAll(ctx, s, codes[warmUp:])
		if err != nil {
			return err
		}
		b.table.note(c.name, fmt.Sprintf("%.0f a second", rate))
		b.table.note("  CPU time for each", cost)
		if !c.webhook {
			return nil
		}
		if err := waitUntil(ctx, func() bool { return hook.calls.Load() >= int64(b.issuances) }); err != nil {
			return err
		}
		b.table.note("  until the last signed event had arrived", fmt.Sprintf("%.0f a second", float64(b.issuances)/time.Since(start).Seconds()))
		return nil
	})
	return rate, err
}

// collectAll times the wallets' collection of the offers behind some QR codes.
func collectAll(ctx context.Context, s *server, codes []string) (rate float64, cost string, err error) {
	wallet := s.visitor()
	issuer, err := discover(ctx, wallet)
	if err != nil {
		return 0, "", err
	}
	spent, start := s.cost(), time.Now()
	err = together(len(codes), func(i int) error { return issuer.collect(ctx, *wallet, codes[i]) })
	return float64(len(codes)) / time.Since(start).Seconds(), spent(len(codes)), err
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
