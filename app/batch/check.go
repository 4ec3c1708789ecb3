package batch

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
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
	earlier := r.newRepeats()
	return r.eachChunk(ctx, tx, func(rows []Row) error {
		var rejections []*Rejection
		sound := make([]recipient, 0, len(rows))
		for _, row := range rows {
			if row.Hidden && r.Plan.SkipHidden {
				rejections = append(rejections, r.reject(row, HiddenRow, Problem{Message: "This row is hidden or filtered out."}))
				continue
			}
			who, rejection := r.read(row)
			if rejection == nil {
				rejection = earlier.add(who)
			}
			if rejection != nil {
				rejections = append(rejections, rejection)
				continue
			}
			sound = append(sound, who)
		}
		if showSkips {
			_, skipped, err := s.sift(ctx, tx, r, sound)
			if err != nil {
				return err
			}
			rejections = append(rejections, skipped...)
		}
		return insertRejections(ctx, tx, rejections)
	})
}

// eachChunk passes over the whole list, checkSize rows at a time.
func (r *recipe) eachChunk(ctx context.Context, tx bun.Tx, do func([]Row) error) error {
	var last int
	if err := tx.QueryRowContext(ctx, "SELECT coalesce(max(number), 0) FROM recipient_rows WHERE list_id = ?", r.list.ID).Scan(&last); err != nil {
		return fmt.Errorf("find last row: %w", err)
	}
	for first := 0; first <= last; first += checkSize {
		rows, err := rowsOf(ctx, tx, r.list.ID, first, first+checkSize-1, checkSize)
		if err != nil {
			return err
		}
		if err := do(rows); err != nil {
			return err
		}
	}
	return nil
}

// sift sets aside those who hold the type or have been invited, unless the plan includes them,
// and always those whose credential is suspended or was revoked.
func (s *Service) sift(ctx context.Context, tx bun.Tx, r *recipe, all []recipient) (rest []recipient, aside []*Rejection, err error) {
	if len(all) == 0 {
		return nil, nil, nil
	}
	records := make([]offer.Record, len(all))
	if r.Plan.makesOffers() {
		addressees := slice.Map(all, func(who recipient) offer.Addressee { return r.offer(who).Addressee() })
		records, err = s.offers.Records(ctx, tx, r.Org, r.TypeID, addressees...)
		if err != nil {
			return nil, nil, err
		}
	}
	waiting, err := s.invitedElsewhere(ctx, tx, r, all)
	if err != nil {
		return nil, nil, err
	}
	minted, err := s.mintedBefore(ctx, tx, r, all)
	if err != nil {
		return nil, nil, err
	}
	for n, who := range all {
		setAside := func(code Code, format string, args ...any) {
			aside = append(aside, r.reject(who.Row, code, Problem{Message: fmt.Sprintf(format, args...)}))
		}
		bar := records[n].Bar
		switch {
		case bar.Status == grant.Revoked:
			setAside(Revoked, "The %s credential of %s was revoked on %s. A list cannot give it back: restore or grant it from their page.",
				r.kind.Label, who.email, r.by.Org.Date(bar.Since))
		case bar.Status == grant.Suspended:
			setAside(Suspended, "The %s credential of %s has been suspended since %s.", r.kind.Label, who.email, r.by.Org.Date(bar.Since))
		case records[n].Holds && !r.Plan.IncludeHolders:
			setAside(AlreadyHolds, "%s already holds %s.", who.email, r.kind.Label)
		case waiting[who.email] || minted[n]:
			setAside(AlreadyMinted, "%s has already been invited.", cmp.Or(who.email, who.name))
		default:
			rest = append(rest, who)
		}
	}
	return rest, aside, nil
}

// invitedElsewhere finds the addresses that have an invitation to the type from outside this batch, live or with its offer revoked, if the plan skips those.
func (s *Service) invitedElsewhere(ctx context.Context, tx bun.Tx, r *recipe, all []recipient) (map[string]bool, error) {
	invited := map[string]bool{}
	if !r.Plan.AnyInvitation || r.Plan.IncludeInvited || r.TypeID == "" {
		return invited, nil
	}
	emails := slice.Map(all, func(who recipient) string { return who.email })
	var found []string
	// Each address is looked up by itself, since the planner's figures are far out in the middle of a large batch.
	err := tx.NewRaw(`SELECT given FROM unnest(?::text[]) given, LATERAL (
		SELECT FROM (SELECT * FROM invitations WHERE lower(email) = lower(given) AND email IS NOT NULL OFFSET 0) i
		WHERE org_id = ? AND type_id = ? AND action = ? AND batch_id IS DISTINCT FROM ? AND outcome_id IS NULL
			AND (expires_at > ? AND status IN ('PENDING', 'DELIVERED', 'OPENED', 'IN_PROGRESS')
				OR EXISTS (SELECT FROM offers WHERE id = i.offer_id AND status = 'revoked' AND grant_id IS NULL)) LIMIT 1) found`,
		pgdialect.Array(emails), r.Org, r.TypeID, r.Plan.Action, r.ID, s.Now()).Scan(ctx, &found)
	if err != nil {
		return nil, fmt.Errorf("look for recipients who have been invited: %w", err)
	}
	for _, email := range found {
		invited[email] = true
	}
	return invited, nil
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
