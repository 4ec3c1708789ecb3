package dashboard

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/tally"
)

// Checklist says which parts of setting up are done.
type Checklist struct {
	Profile   bool `bun:"profile"` // it has a logo or a contact address
	Mail      bool `bun:"mail"`    // a mail server is set, and has taken a message
	PublicURL bool `bun:"-"`       // it is https
	Records   bool `bun:"records"` // someone holds something, or an import has run
	Type      bool `bun:"type"`
	Issuer    bool `bun:"issuer"` // someone has a scope
}

// Done reports whether nothing is left.
func (c Checklist) Done() bool {
	return c.Profile && c.Mail && c.PublicURL && c.Records && c.Type && c.Issuer
}

// Checklist is for admins.
func (s *Service) Checklist(ctx context.Context, by account.Actor) (c Checklist, err error) {
	if err := by.Require(account.Admin); err != nil {
		return c, err
	}
	err = s.DB.NewRaw(`SELECT
		EXISTS (SELECT FROM profiles WHERE org_id = ?0 AND is_default AND (logo_id IS NOT NULL OR contact_email <> '')) AS profile,
		?1 AND EXISTS (SELECT FROM mail_messages WHERE org_id = ?0 AND state = 'sent') AS mail,
		EXISTS (SELECT FROM grants WHERE org_id = ?0) OR EXISTS (SELECT FROM imports WHERE org_id = ?0 AND state = 'done') AS records,
		EXISTS (SELECT FROM credential_types WHERE org_id = ?0) AS type,
		EXISTS (SELECT FROM issuer_scopes JOIN credential_types t ON t.id = type_id WHERE t.org_id = ?0) AS issuer`,
		by.Org.ID, s.Mail.UsesSMTP()).Scan(ctx, &c)
	if err != nil {
		return c, fmt.Errorf("load set-up checklist: %w", err)
	}
	c.PublicURL = s.Site.Secure()
	return c, nil
}

// Month is one calendar month's figure, in the organisation's zone.
type Month struct {
	Start time.Time
	Value int
}

// Funnel counts mailed invitations to credentials, by how far they got.
type Funnel struct {
	Sent    int `bun:"sent"`
	Opened  int `bun:"opened"`
	Claimed int `bun:"claimed"`
}

// Figures are the data of the four charts. A large organisation's are stored as this JSON for a few minutes.
type Figures struct {
	Grants   []Month // made in each of the last twelve
	Minutes  []Month // the median from request to decision, for the requests of each of the last twelve
	Expiries []Month // of active grants, in each of the next twelve
	Funnel   Funnel  // of the last FunnelDays
	// CountedAt is zero if the figures are of this moment.
	CountedAt time.Time `json:"-"`
}

const (
	months = 12
	// FunnelDays is how far back the funnel looks.
	FunnelDays = 90
)

// Figures is for admins and auditors.
func (s *Service) Figures(ctx context.Context, by account.Actor) (f Figures, err error) {
	if err := by.Require(account.Auditor); err != nil {
		return f, err
	}
	f, countedAt, err := s.counter().Figures(ctx, by.Org.ID)
	f.CountedAt = countedAt
	return f, err
}

func (s *Service) counter() tally.Counter[Figures] {
	const largeSQL = "EXISTS (SELECT FROM (SELECT FROM grants WHERE org_id = o.id ORDER BY granted_at OFFSET 10000) later)"
	return tally.Counter[Figures]{Deps: s.Deps, Name: "dashboard", LargeSQL: largeSQL, Count: s.count}
}

func (s *Service) count(ctx context.Context, which id.Org) (f Figures, err error) {
	org, err := account.LoadOrg(ctx, s.DB, which)
	if err != nil {
		return f, err
	}
	f.Grants, err = s.byMonth(ctx, org, 1-months, "SELECT count(*) FROM grants WHERE org_id = ?0 AND granted_at >= start AND granted_at < stop")
	if err != nil {
		return f, err
	}
	f.Minutes, err = s.byMonth(ctx, org, 1-months, `SELECT ceil(extract(epoch FROM percentile_cont(0.5) WITHIN GROUP (ORDER BY resolved_at - requested_at)) / 60)
		FROM requests WHERE org_id = ?0 AND status IN ('approved', 'denied') AND NOT withdrawn AND requested_at >= start AND requested_at < stop`)
	if err != nil {
		return f, err
	}
	f.Expiries, err = s.byMonth(ctx, org, 0,
		"SELECT count(*) FROM grants g WHERE org_id = ?0 AND expires_at >= start AND expires_at < stop AND "+grant.SQLAt(grant.CountsSQL, "?1"))
	if err != nil {
		return f, err
	}
	err = s.DB.NewRaw(`SELECT count(*) AS sent, count(*) FILTER (WHERE opened_at IS NOT NULL OR claimed_at IS NOT NULL) AS opened, count(claimed_at) AS claimed
		FROM invitations WHERE org_id = ? AND created_at > ? AND action = 'credential.issuance' AND delivery_state IN ('SENT', 'DELIVERED')`,
		org.ID, s.Now().AddDate(0, 0, -FunnelDays)).Scan(ctx, &f.Funnel)
	if err != nil {
		return f, fmt.Errorf("count invitations for the funnel: %w", err)
	}
	return f, nil
}

// byMonth runs figure, which may use start, stop, the organisation as ?0 and now as ?1, for twelve months from the one at offset.
func (s *Service) byMonth(ctx context.Context, org account.Org, offset int, figure string) ([]Month, error) {
	now := s.Now().In(org.Location())
	edges := make([]time.Time, months+1)
	for i := range edges {
		edges[i] = time.Date(now.Year(), now.Month()+time.Month(offset+i), 1, 0, 0, 0, 0, org.Location())
	}
	var values []int
	err := s.DB.NewRaw("SELECT coalesce(("+figure+"), 0)::bigint FROM unnest(?2::timestamptz[], ?3::timestamptz[]) AS month (start, stop) ORDER BY start",
		org.ID, now, pgdialect.Array(edges[:months]), pgdialect.Array(edges[1:])).Scan(ctx, &values)
	if err != nil {
		return nil, fmt.Errorf("load figures by month: %w", err)
	}
	result := make([]Month, len(values))
	for i, value := range values {
		result[i] = Month{edges[i], value}
	}
	return result, nil
}
