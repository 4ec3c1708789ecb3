package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

const heldGrants = 5_000

// bulkAct is one act on many grants. Its word is their status afterwards, the end of their event's name, and their status bit.
type bulkAct struct{ route, word string }

var bulkActs = []bulkAct{{route: "revoke", word: "revoked"}, {route: "suspend", word: "suspended"}}

// standing times each act as one call, on grants that are all in wallets, with a webhook listening.
func (b *bench) standing(ctx context.Context) error {
	for _, act := range bulkActs {
		if !strings.Contains(act.route, b.only) {
			continue
		}
		log.Printf("holders to %s", act.route)
		err := b.withNew(ctx, []string{"--allow-private-targets"}, func(s *server, admin *client) error {
			return b.measureAct(ctx, s, admin, act)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) measureAct(ctx context.Context, s *server, admin *client, act bulkAct) error {
	grants, err := holdGrants(ctx, s, admin)
	if err != nil {
		return err
	}
	hook, err := listen(ctx, admin, "grant."+act.word)
	if err != nil {
		return err
	}
	defer hook.Close()
	mailedBefore := s.mailed()

	start := time.Now()
	if err := admin.call(ctx, http.MethodPost, "/api/v1/grants/"+act.route, object{"grantIds": grants, "reason": "Sample reason"}, nil); err != nil {
		return err
	}
	b.table.atMost(fmt.Sprintf("%s %d held grants in one call", act.route, heldGrants), time.Since(start).Seconds(), "s", 5, 0)
	if err := requireRecorded(ctx, s, act); err != nil {
		return err
	}
	if err := waitUntil(ctx, func() bool { return s.mailed()-mailedBefore >= heldGrants && hook.calls.Load() >= heldGrants }); err != nil {
		return err
	}
	b.table.note("  until the last mail and webhook had arrived", fmt.Sprintf("%.1f s", time.Since(start).Seconds()))
	return nil
}

// holdGrants has each of heldGrants people put a credential in a wallet, and returns their grants.
func holdGrants(ctx context.Context, s *server, admin *client) (grants []string, err error) {
	if err := addPeople(ctx, s, heldGrants); err != nil {
		return nil, err
	}
	codes, err := codesOfHolders(ctx, s, admin, heldGrants)
	if err != nil {
		return nil, err
	}
	if _, _, err := collectAll(ctx, s, codes); err != nil {
		return nil, err
	}
	err = s.withSQL(ctx, func(conn *pgx.Conn) error {
		return conn.QueryRow(ctx, "SELECT array_agg(id::text) FROM grants").Scan(&grants)
	})
	return grants, err
}

// requireRecorded checks that every grant had its event and its status bit when the call answered.
func requireRecorded(ctx context.Context, s *server, act bulkAct) error {
	return s.withSQL(ctx, func(conn *pgx.Conn) error {
		var events, bits int
		err := conn.QueryRow(ctx, `SELECT (SELECT count(*) FROM events WHERE type = $1),
			(SELECT count(DISTINCT grant_id) FROM status_entries WHERE `+act.word+`)`, "grant."+act.word).Scan(&events, &bits)
		if err != nil {
			return err
		}
		if events != heldGrants || bits != heldGrants {
			return fmt.Errorf("of %d grants, %d have their event and %d their status bit", heldGrants, events, bits)
		}
		return nil
	})
}

// mailed counts the messages that the server has written.
func (s *server) mailed() int {
	files, _ := filepath.Glob(filepath.Join(s.dir, "mail", "*.eml")) // the pattern is well formed
	return len(files)
}
