package provider

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const settingsPurpose secret.Purpose = "pass-provider"

// Setup is an organisation's account with one provider.
type Setup struct {
	bun.BaseModel `bun:"table:pass_providers,alias:pp"`

	Org         id.Org    `bun:"org_id,pk"`
	Name        Name      `bun:"name,pk"`
	Account     string    `bun:"account"`
	Sealed      []byte    `bun:"sealed_settings"`
	ReturnCodes bool      `bun:"return_codes"`
	ExpiresAt   time.Time `bun:"expires_at,nullzero"`
	WarnedDays  int       `bun:"warned_days,nullzero"`
	UpdatedAt   time.Time `bun:"updated_at"`
}

// Setups are an organisation's, by provider.
type Setups map[Name]Setup

// Has reports whether a provider is set up.
func (s Setups) Has(name Name) bool { return s[name].Name != "" }

// Load reads which providers an organisation has set up. The caller has authorised it.
func Load(ctx context.Context, q bun.IDB, org id.Org) (Setups, error) {
	var rows []Setup
	err := q.NewSelect().Model(&rows).Where("org_id = ?", org).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load pass providers: %w", err)
	}
	setups := Setups{}
	for _, row := range rows {
		setups[row.Name] = row
	}
	return setups, nil
}

// Setups returns the organisation's providers to admins and auditors.
func (s *Service) Setups(ctx context.Context, by account.Actor) (Setups, error) {
	if err := by.Require(account.Auditor); err != nil {
		return nil, err
	}
	return Load(ctx, s.DB, by.Org.ID)
}

func unseal[T any](s *Service, setup Setup) (settings T, err error) {
	plain, err := s.Master.Open(settingsPurpose, setup.Sealed)
	if err != nil {
		return settings, fmt.Errorf("unseal provider settings: %w", err)
	}
	if err := json.Unmarshal(plain, &settings); err != nil {
		return settings, fmt.Errorf("decode provider settings: %w", err)
	}
	return settings, nil
}

// store keeps checked settings. A change of account that would strand credentials is blamed on field.
func store[T any](ctx context.Context, s *Service, by account.Actor, setup Setup, settings T, field string) error {
	plain, err := json.Marshal(settings)
	if err != nil {
		return fmt.Errorf("encode provider settings: %w", err)
	}
	setup.Org = by.Org.ID
	setup.Sealed = s.Master.Seal(settingsPurpose, plain)
	setup.UpdatedAt = s.Now()
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		setups, err := Load(ctx, tx, by.Org.ID)
		if err != nil {
			return err
		}
		old, replacing := setups[setup.Name]
		if replacing && old.Account != setup.Account {
			n, err := s.dependants(ctx, tx, by.Org.ID, setup.Name)
			if err != nil {
				return err
			}
			if n > 0 {
				return fault.Field(field, "Credentials issued under %s are still in use (%d), and another account could not end them. Keep that one, or delete them first.", old.Account, n)
			}
		}
		if _, err := tx.NewInsert().Model(&setup).On("CONFLICT (org_id, name) DO UPDATE").Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store pass provider: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Saved, Code: string(setup.Name)})
	})
}

// Remove forgets a provider's keys, once nothing that it issued is left to end.
func (s *Service) Remove(ctx context.Context, by account.Actor, name Name) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		removed, err := db.Changed(tx.NewDelete().Model(&Setup{Org: by.Org.ID, Name: name}).WherePK().Exec(ctx))
		if err != nil {
			return fmt.Errorf("remove pass provider: %w", err)
		}
		if !removed {
			return nil
		}
		n, err := s.dependants(ctx, tx, by.Org.ID, name)
		if err != nil {
			return err
		}
		if n > 0 {
			return fault.Conflict("Credentials issued through %s are still in use (%d), and without these keys Laurel could not end them. Delete them first.", name.Label(), n)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Removed, Code: string(name)})
	})
}
