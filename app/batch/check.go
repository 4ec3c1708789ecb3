package batch

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// checkSize is how many rows a check holds at once.
const checkSize = 2000

// check reads every row, and stores those that will get no invitation. Who is to be skipped is worked out
// again as each chunk is minted, so the check does that only for showing.
func (s *Service) check(ctx context.Context, tx bun.Tx, r *recipe, showSkips bool) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM batch_rejections WHERE batch_id = ?", r.ID); err != nil {
		return fmt.Errorf("clear rejected rows: %w", err)
	}
	var last int
	if err := tx.QueryRowContext(ctx, "SELECT coalesce(max(number), 0) FROM recipient_rows WHERE list_id = ?", r.list.ID).Scan(&last); err != nil {
		return fmt.Errorf("find last row: %w", err)
	}
	firstSeen := make(map[string]int, r.list.Rows)
	for first := 0; first <= last; first += checkSize {
		rows, err := rowsOf(ctx, tx, r.list.ID, first, first+checkSize-1, checkSize)
		if err != nil {
			return err
		}
		var rejections []*Rejection
		sound := make([]recipient, 0, len(rows))
		for _, row := range rows {
			who, rejection := r.read(row)
			if rejection != nil {
				rejections = append(rejections, rejection)
				continue
			}
			key := r.key(who)
			if earlier := firstSeen[key]; earlier > 0 {
				rejections = append(rejections, r.duplicate(row, earlier))
				continue
			}
			firstSeen[strings.Clone(key)] = row.Number // the clone lets go of the rest of the row
			sound = append(sound, who)
		}
		if showSkips {
			_, skipped, err := s.sift(ctx, tx, r, sound)
			if err != nil {
				return err
			}
			rejections = append(rejections, skipped...)
		}
		if err := insertRejections(ctx, tx, rejections); err != nil {
			return err
		}
	}
	return nil
}

func (r *recipe) duplicate(row Row, first int) *Rejection {
	if len(r.keys) > 0 {
		return r.reject(row, Duplicate, Problem{strings.Join(r.Plan.Keys, ", "), fmt.Sprintf("This is a duplicate of row %d.", first)})
	}
	return r.reject(row, Duplicate, Problem{r.Plan.Mapping.Email, fmt.Sprintf("This address is also in row %d.", first)})
}

// sift sets aside those who hold the type or have been invited, unless the plan includes them.
func (s *Service) sift(ctx context.Context, tx bun.Tx, r *recipe, all []recipient) (rest []recipient, skipped []*Rejection, err error) {
	if len(all) == 0 {
		return nil, nil, nil
	}
	emails := slice.Map(all, func(who recipient) string { return who.email })
	// Each address is looked up by itself, since the planner's figures are far out in the middle of a large batch.
	matching := func(wanted bool, lookup string) (map[string]bool, error) {
		var found []string
		if !wanted {
			return nil, nil
		}
		err := tx.NewRaw("SELECT given FROM unnest(?0::text[]) given, LATERAL ("+lookup+" LIMIT 1) found", pgdialect.Array(emails), r.Org, r.TypeID, s.Now(), r.Plan.Action, r.ID).Scan(ctx, &found)
		if err != nil {
			return nil, fmt.Errorf("look for recipients to skip: %w", err)
		}
		set := make(map[string]bool, len(found))
		for _, email := range found {
			set[email] = true
		}
		return set, nil
	}
	holders, err := matching(r.makesOffers() && !r.Plan.IncludeHolders, `SELECT FROM people p JOIN grants g ON g.person_id = p.id
		WHERE lower(p.email) = lower(given) AND p.email IS NOT NULL AND p.org_id = ?1 AND g.type_id = ?2 AND g.status = 'active' AND (g.expires_at IS NULL OR g.expires_at > ?3)`)
	if err != nil {
		return nil, nil, err
	}
	waiting, err := matching(r.Plan.AnyInvitation && !r.Plan.IncludeInvited && r.TypeID != "", `SELECT FROM
		(SELECT * FROM invitations WHERE lower(email) = lower(given) AND email IS NOT NULL OFFSET 0) i
		WHERE org_id = ?1 AND type_id = ?2 AND action = ?4 AND batch_id IS DISTINCT FROM ?5 AND outcome_id IS NULL
		AND expires_at > ?3 AND status IN ('PENDING', 'DELIVERED', 'OPENED', 'IN_PROGRESS')`)
	if err != nil {
		return nil, nil, err
	}
	minted, err := s.mintedBefore(ctx, tx, r, all)
	if err != nil {
		return nil, nil, err
	}
	for n, who := range all {
		switch {
		case holders[who.email]:
			skipped = append(skipped, r.reject(who.Row, AlreadyHolds, Problem{Message: fmt.Sprintf("%s already holds %s.", who.email, r.kind.Label)}))
		case waiting[who.email] || minted[n]:
			skipped = append(skipped, r.reject(who.Row, AlreadyMinted, Problem{Message: fmt.Sprintf("%s has already been invited.", who.email)}))
		default:
			rest = append(rest, who)
		}
	}
	return rest, skipped, nil
}

// mintedBefore says of each recipient whether an earlier run of the list made a link that is live or was used.
func (s *Service) mintedBefore(ctx context.Context, tx bun.Tx, r *recipe, all []recipient) ([]bool, error) {
	rerun, err := tx.NewSelect().Table("batches").Where("list_id = ? AND id <> ? AND state IN (?)", r.list.ID, r.ID, bun.List(States)).Exists(ctx)
	if err != nil {
		return nil, fmt.Errorf("look for an earlier run of the list: %w", err)
	}
	if !rerun || r.Plan.IncludeInvited {
		return make([]bool, len(all)), nil
	}
	return s.invitations.AlreadyMinted(ctx, tx, r.Org, slice.Map(all, r.item))
}
