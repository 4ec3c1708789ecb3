package main

import (
	"context"
	"fmt"
	"net/http"

	"github.com/jackc/pgx/v5"
)

const quickSamples = 500

// doorsAndStatus times the two calls that others make all day. The door requires a qualification.
func (b *bench) doorsAndStatus(ctx context.Context, s *server, admin *client) error {
	verifier := s.visitor()
	ms, err := p95(quickSamples, func() error { _, err := verifier.get(ctx, statusList); return err })
	if err != nil {
		return err
	}
	b.table.atMost("status list fetch, p95", ms, "ms", 10, 0)

	var holder struct {
		ID  int64
		PIN string
	}
	if err := admin.call(ctx, http.MethodPost, "/api/3/people", object{"first_name": "Sam", "last_name": "Sample", "pin": "******"}, &holder); err != nil {
		return err
	}
	var kind int64
	err = s.withSQL(ctx, func(conn *pgx.Conn) error {
		return conn.QueryRow(ctx, `
			WITH granted AS (
				INSERT INTO grants (id, org_id, person_id, type_id, status, source, claims, granted_at, revocation_reason, obtained_on, profile_id)
				SELECT gen_random_uuid(), p.org_id, p.id, t.id, 'active', 'direct', '{}', now(), '', current_date, (SELECT id FROM profiles WHERE is_default)
				FROM people p, credential_types t WHERE p.number = $1 AND t.value = $2 RETURNING type_id)
			UPDATE access_kinds SET required_type_id = (SELECT type_id FROM granted) WHERE slug = 'pin' RETURNING number`, holder.ID, sampleType).Scan(&kind)
	})
	if err != nil {
		return err
	}
	ms, err = p95(quickSamples, func() error {
		var verdict struct{ Reason string }
		err := admin.call(ctx, http.MethodPost, "/api/3/access_checks", object{"credential_type_id": kind, "value": holder.PIN}, &verdict)
		if err == nil && verdict.Reason != "ok" {
			err = fmt.Errorf("the door stayed shut: %s", verdict.Reason)
		}
		return err
	})
	if err == nil {
		b.table.atMost("door check, p95", ms, "ms", 10, 0)
	}
	return err
}
