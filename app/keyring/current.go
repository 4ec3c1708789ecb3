package keyring

import (
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/db"
)

// Current is the keys that an organisation signs with, as of one request.
type Current struct{ keys []key }

// Load is the statement that reads them, to be sent in a batch with others.
func (c *Current) Load(slug string) db.Statement {
	return db.Statement{
		Doing: "read the signing keys",
		SQL:   "SELECT id::text, algorithm, sealed_key FROM signing_keys WHERE org_id = (SELECT id FROM organisations WHERE slug = $1) AND retired_at IS NULL",
		Args:  []any{slug},
		Read: func(rows pgx.Rows) (err error) {
			c.keys, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (k key, err error) {
				err = row.Scan(&k.ID, &k.Algorithm, &k.Sealed)
				return k, err
			})
			return err
		},
	}
}

// SignerAmong picks one of an organisation's current keys.
func (s *Service) SignerAmong(c Current, org account.Org, algorithm Algorithm) (jws.Signer, error) {
	for _, k := range c.keys {
		if k.Algorithm == algorithm {
			return s.open(org, k)
		}
	}
	return jws.Signer{}, fmt.Errorf("the organisation %s has no %s key", org.Slug, algorithm)
}
