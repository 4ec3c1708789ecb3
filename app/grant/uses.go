package grant

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Use is a kind of row that keeps a type from being deleted. Count, and the
// optional Names, are queries that take the type's id.
type Use struct{ One, Many, Count, Names string }

// maxNamed is how many rows of one use are named.
const maxNamed = 3

// UsedBy registers a use, so that the refusal to delete can name it. It is for wiring.
func (s *Service) UsedBy(use Use) { s.uses = append(s.uses, use) }

// Uses says in words what refers to a type: "2 grants", "1 workflow".
func (s *Service) Uses(ctx context.Context, by account.Actor, t Type) ([]string, error) {
	if err := by.Require(account.Admin); err != nil {
		return nil, err
	}
	return s.usesOf(ctx, s.DB, t.ID)
}

func (s *Service) usesOf(ctx context.Context, q bun.IDB, t id.Type) (uses []string, err error) {
	for _, use := range s.uses {
		var n int
		if err := q.QueryRowContext(ctx, use.Count, t).Scan(&n); err != nil {
			return nil, fmt.Errorf("count the type's %s: %w", use.Many, err)
		}
		if n == 0 {
			continue
		}
		noun := use.Many
		if n == 1 {
			noun = use.One
		}
		text := fmt.Sprintf("%d %s", n, noun)
		if use.Names != "" {
			var names []string
			if err := q.NewRaw(use.Names+" LIMIT ?", t, maxNamed).Scan(ctx, &names); err != nil {
				return nil, fmt.Errorf("name the type's %s: %w", use.Many, err)
			}
			if n > maxNamed {
				names = append(names, "…")
			}
			text += " (" + strings.Join(names, ", ") + ")"
		}
		uses = append(uses, text)
	}
	return uses, nil
}
