package privacy

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// trail is what leads to a person's rows where their id does not.
type trail struct {
	// addresses are in lower case: their own, their former ones and those that their offers went to, unless someone else has one now.
	addresses   []string
	offers      []id.Offer
	invitations []id.Invitation
	requests    []string
}

// loadTrail also locks the person's offers.
func loadTrail(ctx context.Context, tx bun.Tx, p account.Person) (t trail, err error) {
	err = tx.NewRaw(`SELECT address FROM (SELECT lower(email) FROM people WHERE id = ?0 UNION SELECT lower(email) FROM offers WHERE person_id = ?0
			UNION SELECT email FROM former_addresses WHERE person_id = ?0) used (address)
		WHERE address IS NOT NULL AND NOT EXISTS (SELECT FROM people WHERE lower(email) = address AND org_id = ?1 AND id <> ?0)`, p.ID, p.Org).Scan(ctx, &t.addresses)
	if err != nil {
		return t, fmt.Errorf("find a person's addresses: %w", err)
	}
	addresses := bun.List(t.addresses)
	err = tx.NewRaw(`SELECT id FROM offers WHERE person_id = ?0 OR (org_id = ?1 AND person_id IS NULL AND lower(email) IN (?2))
		ORDER BY id FOR NO KEY UPDATE`, p.ID, p.Org, addresses).Scan(ctx, &t.offers)
	if err != nil {
		return t, fmt.Errorf("find a person's offers: %w", err)
	}
	// Only the first two conditions have an index. This is rare enough to read the organisation's invitations once.
	err = tx.NewRaw(`SELECT id FROM invitations WHERE org_id = ?0 AND (offer_id IN (?1) OR lower(email) IN (?2) OR lower(target_id) IN (?2)
			OR EXISTS (SELECT FROM jsonb_array_elements(addresses) a WHERE lower(a->>'address') IN (?2))
			OR EXISTS (SELECT FROM jsonb_array_elements(channels) c WHERE lower(c->>'addressOverride') IN (?2) AND email IS NULL))`,
		p.Org, bun.List(t.offers), addresses).Scan(ctx, &t.invitations)
	if err != nil {
		return t, fmt.Errorf("find a person's invitations: %w", err)
	}
	err = tx.NewRaw("SELECT id FROM requests WHERE person_id = ?", p.ID).Scan(ctx, &t.requests)
	if err != nil {
		return t, fmt.Errorf("find a person's requests: %w", err)
	}
	return t, nil
}

// refs are the ids by which mail and webhooks say what they are about.
func (t trail) refs() []string {
	return slices.Concat(texts(t.offers), texts(t.invitations), t.requests)
}

func texts[T ~string](ids []T) []string { return slice.Map(ids, func(v T) string { return string(v) }) }
