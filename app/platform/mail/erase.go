package mail

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// EraseAbout drops what Erase cannot find: an organisation's messages about refs, and
// those that wait for one of the addresses (in lower case) without naming a person or a ref.
func (o *Outbox) EraseAbout(ctx context.Context, tx bun.Tx, org id.Org, refs, addresses []string) error {
	var waiting []row
	err := tx.NewSelect().Model(&waiting).Where("finished_at IS NULL AND org_id = ? AND person_id IS NULL AND ref IS NULL", org).Scan(ctx)
	if err != nil {
		return fmt.Errorf("list waiting mail: %w", err)
	}
	var addressed []string
	for _, r := range waiting {
		m, err := o.open(r)
		if err != nil {
			return fmt.Errorf("open a waiting message: %w", err)
		}
		if slices.Contains(addresses, strings.ToLower(m.To)) {
			addressed = append(addressed, r.ID)
		}
	}
	_, err = tx.ExecContext(ctx, "DELETE FROM mail_messages WHERE org_id = ? AND (ref IN (?) OR id IN (?))", org, bun.List(refs), bun.List(addressed))
	if err != nil {
		return fmt.Errorf("erase mail: %w", err)
	}
	return nil
}
