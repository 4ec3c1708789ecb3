package door

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Create gives a person a credential of a kind, or returns the one that they have. A PIN without
// a value is random, and a mobile credential ignores its value.
func (s *Service) Create(ctx context.Context, by account.Actor, person id.Person, kind int64, value string) (c Credential, created bool, err error) {
	err = s.accounts.Administer(ctx, by, person, func(tx bun.Tx, p account.Person) error {
		kinds, err := loadKinds(ctx, tx, p.Org)
		if err != nil {
			return err
		}
		k, err := kinds.numbered(kind)
		if err != nil {
			return err
		}
		var held bool
		c, held, err = heldOfKind(ctx, tx, p.ID, k.Slug)
		if err != nil {
			return err
		}
		created = !held
		if held {
			return nil
		}
		c, err = s.insert(ctx, tx, by.Source(), p, k, "value", value)
		return err
	})
	if err != nil {
		return Credential{}, false, err
	}
	if !created || c.Slug != HIDMobile {
		return c, created, nil
	}
	// The caller may be waiting for the code, so the first sync is not left to the job.
	syncCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), firstSyncTimeout)
	defer cancel()
	_ = s.syncLeased(syncCtx, c.ID) // a failure is stored for admins to see, and the job tries again
	c, err = load(ctx, s.DB, c.ID)
	return c, true, err
}

const firstSyncTimeout = 20 * time.Second

func heldOfKind(ctx context.Context, q bun.IDB, person id.Person, slug Slug) (Credential, bool, error) {
	held, err := loadHeld(ctx, q, person)
	if err != nil {
		return Credential{}, false, err
	}
	i := slices.IndexFunc(held, func(c Credential) bool { return c.Slug == slug })
	if i < 0 {
		return Credential{}, false, nil
	}
	return held[i], true, nil
}

func (s *Service) newCredential(org id.Org, person id.Person, kind int64, slug Slug) Credential {
	now := s.Now()
	return Credential{ID: id.New[ID](), Org: org, Person: person, Kind: kind, Slug: slug, CreatedAt: now, ChangedAt: now.Truncate(time.Second)}
}

// insert stores a new credential for a locked person who has none of the kind. A bad value is blamed on field.
func (s *Service) insert(ctx context.Context, tx bun.Tx, source event.Source, p account.Person, k Kind, field, value string) (Credential, error) {
	c := s.newCredential(p.Org, p.ID, k.Number, k.Slug)
	switch k.Slug {
	case PIN:
		value = cmp.Or(strings.TrimSpace(value), RandomPIN)
	case WalletPass:
		c.Status = Invited
		s.seal(&c, string(secret.NewToken()))
	case HIDMobile:
		if !k.Available {
			return c, fault.Field("credential_type_id", "%s", provider.NotSetUp(provider.HID))
		}
		if !fault.IsEmail(p.Email) {
			return c, fault.Field("email", "%s needs a valid email address for HID Mobile Access.", p.DisplayName())
		}
		c.Status = Invited
		c.BusyUntil = s.Now().Add(lease) // Create holds the lease for the first sync
	case Card:
	}
	if _, err := tx.NewInsert().Model(&c).Returning("NULL").Exec(ctx); err != nil {
		return c, fmt.Errorf("store access credential: %w", err)
	}
	var err error
	if k.Slug.Mobile() {
		err = s.Jobs.Add(ctx, tx, syncArgs{c.ID}, nil)
	} else {
		err = s.setValue(ctx, tx, &c, field, value)
	}
	if err != nil {
		return c, err
	}
	if err := s.Events.Record(ctx, tx, source, c.event(Created)); err != nil {
		return c, err
	}
	return load(ctx, tx, c.ID)
}

// change runs an admin's change to a credential whose person is locked.
func (s *Service) change(ctx context.Context, by account.Actor, which ID, work func(bun.Tx, *Credential) error) (Credential, error) {
	if err := by.Require(account.Admin); err != nil {
		return Credential{}, err
	}
	found, err := s.Credential(ctx, by, which)
	if err != nil {
		return found, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Credential, error) {
		c, err := lock(ctx, tx, found)
		if err != nil {
			return c, err
		}
		if c.Deleted() {
			return c, errMissing
		}
		err = work(tx, &c)
		return c, err
	})
}

// RefuseUpdate says why a credential's value cannot be set, if it cannot.
func (c Credential) RefuseUpdate() error {
	switch c.Slug {
	case WalletPass:
		return fault.Field("value", "This wallet pass cannot be updated. Delete it and create a new one.")
	case HIDMobile:
		return fault.Field("value", "This HID mobile credential cannot be updated. Delete it and create a new one.")
	case PIN, Card:
	}
	return nil
}

// Update sets a PIN or a card number. The old one stops working at once.
func (s *Service) Update(ctx context.Context, by account.Actor, which ID, value string) (Credential, error) {
	return s.change(ctx, by, which, func(tx bun.Tx, c *Credential) error { return s.update(ctx, tx, by.Source(), c, "value", value) })
}

func (s *Service) update(ctx context.Context, tx bun.Tx, source event.Source, c *Credential, field, value string) error {
	if err := c.RefuseUpdate(); err != nil {
		return err
	}
	old, err := s.open(*c)
	if err != nil {
		return err
	}
	if string(old) == strings.TrimSpace(value) {
		return nil
	}
	if err := s.setValue(ctx, tx, c, field, value); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, c.event(Updated))
}

// Delete ends a credential at the door at once, and at its provider by a job. It returns what was deleted.
func (s *Service) Delete(ctx context.Context, by account.Actor, which ID) (Credential, error) {
	return s.change(ctx, by, which, func(tx bun.Tx, c *Credential) error { return s.remove(ctx, tx, by.Source(), *c) })
}

func (s *Service) remove(ctx context.Context, tx bun.Tx, source event.Source, c Credential) error {
	if !c.Slug.Mobile() {
		if _, err := tx.NewDelete().Model(&c).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("delete access credential: %w", err)
		}
		return s.Events.Record(ctx, tx, source, c.event(Deleted))
	}
	c.DeletedAt = s.Now()
	c.Sealed, c.MAC = nil, nil
	if err := save(ctx, tx, &c, "deleted_at", "sealed_value", "value_mac"); err != nil {
		return err
	}
	if err := s.Mail.Cancel(ctx, tx, topicHID, string(c.ID)); err != nil {
		return err
	}
	if _, err := s.touch(ctx, tx, "id = ?", c.ID); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, c.event(Deleted))
}
