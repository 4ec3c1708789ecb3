package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"log"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/db/local"
)

//go:embed seed.sql
var seedSQL string

// withSQL joins the server's Postgres, as an administrative command does.
func (s *server) withSQL(ctx context.Context, work func(*pgx.Conn) error) (err error) {
	postgres, err := local.Start(ctx, s.dir, local.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, postgres.Stop()) }()
	conn, err := pgx.Connect(ctx, postgres.URL())
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return work(conn)
}

// seed fills an installation around the given number of offers, unless an earlier run has.
func (s *server) seed(ctx context.Context, offers int) error {
	return s.withSQL(ctx, func(conn *pgx.Conn) error {
		var founded, seeded bool
		if err := conn.QueryRow(ctx, "SELECT EXISTS (SELECT FROM organisations), EXISTS (SELECT FROM workflows)").Scan(&founded, &seeded); err != nil || seeded {
			return err
		}
		log.Printf("seeding %d offers", offers)
		if !founded {
			if _, err := s.found(ctx); err != nil {
				return err
			}
			if _, err := s.cli(ctx, "person create --org "+slug+" --email issuer@example.org --name Issuer --role issuer --scope "+sampleType); err != nil {
				return err
			}
		}
		for _, step := range []string{strings.ReplaceAll(seedSQL, ":offers", strconv.Itoa(offers)), "VACUUM ANALYZE", "CHECKPOINT"} {
			if _, err := conn.Exec(ctx, step); err != nil {
				return fmt.Errorf("seed: %w", err)
			}
		}
		return nil
	})
}
