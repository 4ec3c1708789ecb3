package privacy

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// UnusedDays is how long an upload may wait for something to use it.
const UnusedDays = 30

const (
	// A claim refers to an image by its id or its address, which no foreign key sees.
	idPattern = `'[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}'`

	unattached = `NOT EXISTS (SELECT FROM credential_types WHERE f.id IN (image_id, signature_id)) AND NOT EXISTS (SELECT FROM profiles WHERE logo_id = f.id)
		AND NOT EXISTS (SELECT FROM request_evidence WHERE file_id = f.id) AND NOT EXISTS (SELECT FROM photos WHERE file_id = f.id)`

	// allClaims is every text that is a claim or may become one.
	allClaims = `SELECT claims::text FROM offers UNION ALL SELECT claims::text FROM grants UNION ALL SELECT claims::text FROM requests
		UNION ALL SELECT claims::text FROM credential_types UNION ALL SELECT details::text FROM invitations
		UNION ALL SELECT cells::text FROM recipient_rows UNION ALL SELECT plan::text FROM batches UNION ALL SELECT mapping::text FROM column_mappings`
)

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "privacy.sweep" }

// Sweep deletes the old uploads that nothing refers to, and expired API tokens once their owners have had time to see that they ran out.
func (s *Service) Sweep(ctx context.Context) error {
	old := s.Now().AddDate(0, 0, -UnusedDays)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		var files []id.File
		if err := tx.NewRaw("SELECT id FROM files f WHERE created_at < ? AND "+unattached, old).Scan(ctx, &files); err != nil {
			return fmt.Errorf("find old uploads: %w", err)
		}
		if err := deleteUnused(ctx, tx, files); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, "DELETE FROM api_tokens WHERE expires_at < ?", old)
		if err != nil {
			return fmt.Errorf("delete expired API tokens: %w", err)
		}
		return nil
	})
}

// deleteUnused deletes those of the files that nothing refers to. It reads all claims once, however many files there are.
func deleteUnused(ctx context.Context, tx bun.Tx, files []id.File) error {
	if len(files) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `DELETE FROM files f WHERE `+unattached+` AND id IN (
		SELECT id FROM files WHERE id IN (?) EXCEPT SELECT found[1]::uuid FROM (`+allClaims+`) c (claims), regexp_matches(claims, `+idPattern+`, 'g') found)`, bun.List(files))
	if err != nil {
		return fmt.Errorf("delete unused uploads: %w", err)
	}
	return nil
}

// claimedImages lists the images that a person's claims refer to, such as a photograph.
func claimedImages(ctx context.Context, tx bun.Tx, p account.Person, t trail) (images []id.File, err error) {
	err = tx.NewRaw(`SELECT id FROM files WHERE org_id = ?0 AND purpose = 'image' AND id IN (SELECT found[1]::uuid FROM (
			SELECT claims FROM offers WHERE id IN (?2) UNION ALL SELECT claims FROM grants WHERE person_id = ?1
			UNION ALL SELECT claims FROM requests WHERE person_id = ?1) c, regexp_matches(claims::text, `+idPattern+`, 'g') found)`,
		p.Org, p.ID, bun.List(t.offers)).Scan(ctx, &images)
	if err != nil {
		return nil, fmt.Errorf("find the images in a person's claims: %w", err)
	}
	return images, nil
}
