package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"log"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const idleFor = 3 * time.Second

// start weighs the invite page, and then starts the same installation again and leaves it idle.
func (b *bench) start(ctx context.Context) error {
	log.Print("starting twice")
	defer os.RemoveAll(filepath.Join(b.dir, "warm"))
	if err := b.with(ctx, "warm", nil, func(s *server) error { return b.invitePage(ctx, s) }); err != nil {
		return err
	}
	return b.with(ctx, "warm", nil, func(s *server) error {
		b.table.atMost("warm start to ready, with Postgres", s.startedIn.Seconds(), "s", 2, 0)
		time.Sleep(idleFor)
		idle, err := memoryMiB(s.process.Process.Pid, "VmRSS")
		if err == nil {
			b.table.atMost("resident memory, idle", idle, "MiB", 80, 0)
		}
		return err
	})
}

func (b *bench) invitePage(ctx context.Context, s *server) error {
	admin, err := s.found(ctx)
	if err != nil {
		return err
	}
	offers, err := createOffers(ctx, admin, "visitor", 1)
	if err != nil {
		return err
	}
	var made struct{ Minted struct{ Token string } }
	err = admin.call(ctx, http.MethodPost, "/api/invitation/v1/invitations",
		object{"action": "credential.issuance", "scope": "credential.offer", "targetId": offers[0], "ttlSeconds": 3600}, &made)
	if err != nil {
		return err
	}
	sent, err := weigh(ctx, s.visitor(), &url.URL{Path: "/invite", RawQuery: "t=" + url.QueryEscape(made.Minted.Token)}, map[string]bool{})
	if err == nil {
		b.table.atMost("invite page, first visit, compressed", float64(sent)/1024, "KiB", 100, 50)
	}
	return err
}

var assetPattern = regexp.MustCompile(`(?:href|src)="(/static/[^"#]+)`)

// weigh adds up the bodies of a page and of every asset that it names, the font among them.
func weigh(ctx context.Context, c *client, address *url.URL, seen map[string]bool) (int, error) {
	if seen[address.Path] {
		return 0, nil
	}
	seen[address.Path] = true
	body, err := c.send(ctx, http.MethodGet, address.String(), http.Header{"Accept-Encoding": {"gzip, br"}}, nil)
	if err != nil {
		return 0, err
	}
	sent := len(body)
	log.Printf("%7d bytes  %s", sent, address.Path)
	if unpacked, err := gzip.NewReader(bytes.NewReader(body)); err == nil {
		body, err = io.ReadAll(unpacked)
		if err != nil {
			return 0, err
		}
	}
	for _, found := range assetPattern.FindAllStringSubmatch(string(body), -1) {
		asset, err := address.Parse(found[1])
		if err != nil {
			return 0, err
		}
		more, err := weigh(ctx, c, asset, seen)
		if err != nil {
			return 0, err
		}
		sent += more
	}
	return sent, nil
}
