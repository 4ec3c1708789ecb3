package invitation

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/db"
)

// TypeAsked does once for a batch what Bind does for each item with a DCQL query: it finds the type that the query asks for.
func (s *Service) TypeAsked(ctx context.Context, by account.Actor, query json.RawMessage) (credential.Type, error) {
	item := Item{Action: PresentCredential, Details: &Details{Query: query}}
	err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.planQuery(ctx, tx, by, &item) })
	return item.Type, err
}
