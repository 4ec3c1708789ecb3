package sso

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// MaxOrigins is how many other sites an organisation may list.
const MaxOrigins = 20

// Origins lists the other sites that may serve the organisation's invite page.
func (s *Service) Origins(ctx context.Context, org id.Org) (origins []string, err error) {
	err = s.DB.NewRaw("SELECT origin FROM redemption_origins WHERE org_id = ? ORDER BY origin", org).Scan(ctx, &origins)
	if err != nil {
		return nil, fmt.Errorf("load redemption origins: %w", err)
	}
	return origins, nil
}

// SaveOrigins replaces the list.
func (s *Service) SaveOrigins(ctx context.Context, by account.Actor, origins []string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if len(origins) > MaxOrigins {
		return fault.Field("origins", "List %d sites at most.", MaxOrigins)
	}
	sites := make([]string, len(origins))
	for n, origin := range origins {
		site, ok := parseOrigin(origin)
		if !ok {
			return fault.Field("origins", "%.80q is not an origin. Write each as https://wallet.example.org, without a path.", origin)
		}
		sites[n] = string(site)
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if _, err := tx.ExecContext(ctx, "DELETE FROM redemption_origins WHERE org_id = ?", by.Org.ID); err != nil {
			return fmt.Errorf("clear redemption origins: %w", err)
		}
		_, err := tx.ExecContext(ctx, "INSERT INTO redemption_origins SELECT ?, unnest(?::text[]) ON CONFLICT DO NOTHING", by.Org.ID, pgdialect.Array(sites))
		if err != nil {
			return fmt.Errorf("store redemption origins: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: OriginsSaved})
	})
}

// parseOrigin allows plain HTTP only on loopback.
func parseOrigin(origin string) (platform.Site, bool) {
	site, err := platform.ParseSite(origin)
	if err != nil {
		return "", false
	}
	return site, len(site) <= 255 && (site.Secure() || site.Loopback())
}

// CheckBase tidies a redemptionBaseUrl, and refuses one whose origin is neither ours nor listed:
// an identity check's result is sent there.
func (s *Service) CheckBase(ctx context.Context, org id.Org, base string) (string, error) {
	refusal := fault.Field("redemptionBaseUrl", "redemptionBaseUrl must be %s, or a site that the organisation lists under Settings, Single sign-on.", s.Site)
	u, err := url.Parse(base)
	if err != nil {
		return "", refusal
	}
	if u.User != nil || len(base) > 500 {
		return "", refusal
	}
	origin, err := platform.ParseSite(u.Scheme + "://" + u.Host)
	if err != nil {
		return "", refusal
	}
	if origin == s.Site { // our own pages are at the root, whatever path came with it
		return string(origin), nil
	}
	listed, err := s.Origins(ctx, org)
	if err != nil {
		return "", err
	}
	if !slices.Contains(listed, string(origin)) {
		return "", refusal
	}
	return origin.URL(strings.TrimRight(u.EscapedPath(), "/")), nil
}
