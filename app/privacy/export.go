package privacy

import (
	"archive/zip"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

const (
	label = "(SELECT label FROM credential_types WHERE id = type_id) AS credential"
	facts = "obtained_on, last_day, awarded_by, number"
)

// sections name their columns, so that a secret or another person's data cannot slip in with a new one.
// Their arguments are those of concerning.
var sections = map[string]string{
	"account":          "SELECT id, number, name, first_name, last_name, email, external_id, did, roles, signed_in_at, disabled_at, created_at FROM people WHERE id = ?0",
	"former_addresses": "SELECT email, left_at FROM former_addresses WHERE person_id = ?0 ORDER BY left_at",
	"role_requests":    "SELECT role, status, first_name, last_name, affiliation, contact, requested_at, decided_at FROM role_requests WHERE person_id = ?0",
	"sessions":         "SELECT device, method, created_at, last_seen_at FROM sessions WHERE person_id = ?0",
	"api_tokens":       "SELECT name, scopes, created_at, last_used_at, expires_at FROM api_tokens WHERE person_id = ?0",
	"identities":       "SELECT issuer, subject, other_ids, created_at FROM identities WHERE person_id = ?0",
	"passkeys":         "SELECT name, created_at, last_used_at FROM passkeys WHERE person_id = ?0 ORDER BY created_at",
	"authenticators":   "SELECT created_at FROM authenticators WHERE person_id = ?0",
	"requests": "SELECT id, " + label + `, status, withdrawn, note, holder_name, ` + facts + `, claims, comment, requested_at, resolved_at,
		ARRAY(SELECT text FROM request_messages WHERE request_id = requests.id ORDER BY id) AS messages,
		ARRAY(SELECT file_id FROM request_evidence WHERE request_id = id) AS files FROM requests WHERE person_id = ?0 ORDER BY requested_at`,
	"grants": "SELECT id, " + label + ", status, holder_name, " + facts + `, claims, granted_at, expires_at,
		suspended_at, suspended_until, suspension_reason, revoked_at, revocation_reason FROM grants WHERE person_id = ?0 ORDER BY granted_at`,
	"offers": "SELECT id, " + label + `, status, email, recipient_name, ` + facts + `, claims, internal_id, subject_did, created_at, claimed_at, revoked_at, revocation_reason
		FROM offers WHERE id IN (?1) ORDER BY created_at`,
	"invitations": "SELECT id, action, " + label + `, status, email, recipient_name, addresses, delivery_state, created_at, opened_at, claimed_at, expires_at
		FROM invitations WHERE id IN (?2) ORDER BY created_at`,
	"teams": `SELECT name, 'member' AS place FROM teams JOIN team_members ON team_id = id WHERE person_id = ?0
		UNION ALL SELECT name, 'manager' FROM teams JOIN team_managers ON team_id = id WHERE person_id = ?0 ORDER BY 1, 2`,
	"weekly_summary": "SELECT wanted, sent_at FROM team_digests WHERE person_id = ?0",
	"before_imports": "SELECT name, email, external_id FROM import_edits WHERE person_id = ?0",
	"decisions":      "SELECT " + label + ", action, claims, contact, decided_at FROM decisions WHERE person_id = ?0 ORDER BY decided_at",
	"presentations":  "SELECT " + label + ", claims, (SELECT answered_at FROM presentation_checks WHERE id = check_id) FROM presented_credentials WHERE person_id = ?0",
	"public_pages":   "SELECT grant_id, claims, created_at FROM public_pages WHERE person_id = ?0",
	"certificates":   "SELECT grant_id, claims, created_at FROM certificates WHERE person_id = ?0",
	"badges":         "SELECT grant_id, issued_at FROM badges WHERE grant_id IN (SELECT id FROM grants WHERE person_id = ?0)",
	"card":           "SELECT created_at FROM cards WHERE person_id = ?0",
	"photos":         "SELECT file_id AS file, approved, created_at FROM photos WHERE person_id = ?0",
	"workflows":      "SELECT title, description, status, created_at FROM workflows WHERE proposer_id = ?0 ORDER BY created_at",
	"steps": `SELECT (SELECT title FROM workflows WHERE id = workflow_id) AS workflow, title, status, note, claimed_at, completed_at
		FROM workflow_steps WHERE assignee_id = ?0 ORDER BY claimed_at`,
	"access_details": "SELECT department, job_title, mobile, valid_from, valid_to, groups, roles, enabled FROM access_people WHERE person_id = ?0",
	"access_credentials": `SELECT (SELECT slug FROM access_kinds WHERE number = kind_number) AS kind, status, wallet_type, created_at, deleted_at
		FROM access_credentials WHERE person_id = ?0 ORDER BY created_at`,
	"searches": "SELECT query, created_at FROM offer_searches WHERE created_by = ?0 ORDER BY created_at",
	"mail":     "SELECT topic, state, created_at FROM mail_messages WHERE person_id = ?0 ORDER BY created_at",
	"events":   "SELECT at, type, " + label + ", code, (SELECT note FROM event_notes WHERE event_id = id) FROM events WHERE " + concerning + " ORDER BY id",
}

// Export is a person's data, ready to be written.
type Export struct {
	db       *db.DB
	at       time.Time
	sections map[string]json.RawMessage
	files    []id.File
}

// Export gathers the actor's own data, or for an admin anyone's. It holds no password, key, link, PIN or card number.
func (s *Service) Export(ctx context.Context, by account.Actor, person id.Person) (Export, error) {
	if person != by.Person {
		if err := by.Require(account.Admin); err != nil {
			return Export{}, err
		}
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Export, error) {
		e := Export{db: s.DB, at: s.Now(), sections: map[string]json.RawMessage{}}
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return e, err
		}
		if !p.ErasedAt.IsZero() {
			return e, errErased
		}
		t, err := loadTrail(ctx, tx, p)
		if err != nil {
			return e, err
		}
		for name, query := range sections {
			var rows []byte
			err := tx.QueryRowContext(ctx, "SELECT coalesce(json_agg(s), '[]') FROM ("+query+") s", p.ID, bun.List(t.offers), bun.List(t.invitations)).Scan(&rows)
			if err != nil {
				return e, fmt.Errorf("export %s: %w", name, err)
			}
			e.sections[name] = rows
		}
		images, err := claimedImages(ctx, tx, p, t)
		if err != nil {
			return e, err
		}
		const files = "SELECT file_id FROM request_evidence WHERE request_id IN (?) UNION ALL SELECT file_id FROM photos WHERE person_id = ?"
		if err := tx.NewRaw(files, bun.List(t.requests), p.ID).Scan(ctx, &e.files); err != nil {
			return e, fmt.Errorf("list evidence and photos: %w", err)
		}
		e.files = append(e.files, images...)
		return e, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Exported, Person: p.ID})
	})
}

// WriteZip writes data.json, and then the person's files one at a time.
func (e Export) WriteZip(ctx context.Context, w io.Writer) error {
	archive := zip.NewWriter(w)
	add := func(name string, content []byte) error {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: e.at})
		if err != nil {
			return fmt.Errorf("add a file to the export: %w", err)
		}
		if _, err := entry.Write(content); err != nil {
			return fmt.Errorf("write a file of the export: %w", err)
		}
		return nil
	}
	data, err := json.MarshalIndent(e.sections, "", "  ")
	if err != nil {
		return fmt.Errorf("encode export: %w", err)
	}
	if err := add("data.json", data); err != nil {
		return err
	}
	for _, fileID := range e.files {
		var purpose upload.Purpose
		if err := e.db.NewRaw("SELECT purpose FROM files WHERE id = ?", fileID).Scan(ctx, &purpose); err != nil {
			return fmt.Errorf("find a file for the export: %w", err)
		}
		file, err := upload.Load(ctx, e.db, purpose, fileID)
		if err != nil {
			return fmt.Errorf("load a file for the export: %w", err)
		}
		if err := add("files/"+string(file.ID)+"/"+file.SafeName(), file.Content); err != nil {
			return err
		}
	}
	return archive.Close()
}
