package batch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// MappingID names a saved mapping.
type MappingID = id.Of[SavedMapping]

// SavedMapping is a mapping kept under a name, for one type.
type SavedMapping struct {
	bun.BaseModel `bun:"table:column_mappings,alias:m"`

	ID        MappingID `bun:"id,pk"`
	Org       id.Org    `bun:"org_id"`
	TypeID    id.Type   `bun:"type_id"`
	Name      string    `bun:"name"`
	Mapping   Mapping   `bun:"mapping,type:jsonb"`
	UpdatedAt time.Time `bun:"updated_at"`

	TypeLabel string `bun:"type_label,scanonly"`
}

func (s *Service) selectMappings(by account.Actor) *bun.SelectQuery {
	return s.DB.NewSelect().ColumnExpr("m.*, t.label AS type_label").Join("JOIN credential_types t ON t.id = m.type_id").
		Where("m.org_id = ?", by.Org.ID).Apply(by.Readable("m.type_id"))
}

// Mappings lists the saved mappings of the types that the actor may read.
func (s *Service) Mappings(ctx context.Context, by account.Actor) (all []SavedMapping, err error) {
	err = s.selectMappings(by).Model(&all).OrderExpr("t.label, lower(m.name)").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list saved mappings: %w", err)
	}
	return all, nil
}

// Mapping returns one of them.
func (s *Service) Mapping(ctx context.Context, by account.Actor, mapping MappingID) (m SavedMapping, err error) {
	err = s.selectMappings(by).Model(&m).Where("m.id = ?", mapping).Scan(ctx)
	return m, fault.IfMissing(err, "There is no such mapping.")
}

// findMapping takes an id, or the name of one of a type's.
func (s *Service) findMapping(ctx context.Context, by account.Actor, t id.Type, ref string) (Mapping, error) {
	var m SavedMapping
	err := s.selectMappings(by).Model(&m).Where("m.id::text = lower(?0) OR (lower(m.name) = lower(?0) AND m.type_id = ?1)", ref, t).Limit(1).Scan(ctx)
	return m.Mapping, fault.IfMissing(err, "There is no such saved mapping.")
}

// saveMapping replaces any of the same name and type. The answers about one file's dates and numbers are not kept for the next.
func (s *Service) saveMapping(ctx context.Context, tx bun.Tx, by account.Actor, b Batch) (MappingID, error) {
	if b.Plan.SaveMappingAs == "" {
		return "", nil
	}
	m := SavedMapping{ID: id.New[MappingID](), Org: b.Org, TypeID: b.TypeID, Name: b.Plan.SaveMappingAs, Mapping: b.Plan.Mapping, UpdatedAt: s.Now()}
	m.Mapping.Columns = slices.Clone(m.Mapping.Columns)
	for n := range m.Mapping.Columns {
		m.Mapping.Columns[n].DateOrder, m.Mapping.Columns[n].Decimal = "", ""
	}
	m.Mapping.Facts = slices.Clone(m.Mapping.Facts)
	for n := range m.Mapping.Facts {
		m.Mapping.Facts[n].DateOrder = ""
	}
	_, err := tx.NewInsert().Model(&m).On("CONFLICT (type_id, lower(name)) DO UPDATE").
		Set("name = EXCLUDED.name, mapping = EXCLUDED.mapping, updated_at = EXCLUDED.updated_at").Returning("id").Exec(ctx)
	if err != nil {
		return "", fmt.Errorf("store mapping: %w", err)
	}
	return m.ID, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: MappingSaved, Subject: string(m.ID), CredentialType: m.TypeID})
}

// DeleteMapping forgets a saved mapping. Batches that used it have their own copies.
func (s *Service) DeleteMapping(ctx context.Context, by account.Actor, mapping MappingID) error {
	m, err := s.Mapping(ctx, by, mapping)
	if err != nil {
		return err
	}
	if !by.MayIssue(m.TypeID) {
		return fault.Forbidden("You do not handle %s credentials.", m.TypeLabel)
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		deleted, err := db.Changed(tx.NewDelete().Model(&m).WherePK().Exec(ctx))
		if err != nil {
			return fmt.Errorf("delete mapping: %w", err)
		}
		if !deleted {
			return nil
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: MappingDeleted, Subject: string(m.ID), CredentialType: m.TypeID})
	})
}
