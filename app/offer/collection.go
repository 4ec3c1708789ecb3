package offer

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Collection is a named group of offers, such as one course's. All staff see every collection, though not every offer in it.
type Collection struct {
	bun.BaseModel `bun:"table:collections,alias:collection"`

	ID        CollectionID `bun:"id,pk"`
	Org       id.Org       `bun:"org_id"`
	Name      string       `bun:"name"`
	CreatedBy id.Person    `bun:"created_by,nullzero"`
	UpdatedBy id.Person    `bun:"updated_by,nullzero"`
	CreatedAt time.Time    `bun:"created_at"`
	UpdatedAt time.Time    `bun:"updated_at"`
}

// RequireKeeper refuses an actor who may not rename or delete the collection, which may hold other issuers' offers.
func (c Collection) RequireKeeper(by account.Actor) error {
	if by.Holds(account.Admin) || (by.Holds(account.Issuer) && c.CreatedBy == by.Person) {
		return nil
	}
	return fault.Forbidden("Only an admin, or the issuer who made a collection, can change it.")
}

func loadCollection(ctx context.Context, query *bun.SelectQuery, by account.Actor, collection CollectionID) (c Collection, err error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return c, err
	}
	err = query.Model(&c).Where("org_id = ? AND id = ?", by.Org.ID, collection).Scan(ctx)
	if err != nil {
		return c, fault.IfMissing(fmt.Errorf("load the collection: %w", err), "There is no such collection.")
	}
	return c, nil
}

// Collection returns a collection to staff.
func (s *Service) Collection(ctx context.Context, by account.Actor, collection CollectionID) (Collection, error) {
	return loadCollection(ctx, s.DB.NewSelect(), by, collection)
}

// Collections returns one page of the organisation's collections.
func (s *Service) Collections(ctx context.Context, by account.Actor, q filter.Query) (paging.List[Collection], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Collection]{}, err
	}
	columns := filter.Record("collection")
	columns["name"] = filter.Of(filter.Lower, "lower(collection.name)")
	var collections []Collection
	return filter.Page(ctx, s.DB.NewSelect().Model(&collections).Where("org_id = ?", by.Org.ID), &collections, columns, q)
}

// Sizes counts the offers in each collection that the actor may read.
func (s *Service) Sizes(ctx context.Context, by account.Actor, collections ...Collection) (map[CollectionID]int, error) {
	sizes := map[CollectionID]int{}
	if len(collections) == 0 {
		return sizes, nil
	}
	var rows []struct {
		ID   CollectionID
		Size int
	}
	ids := slice.Map(collections, func(c Collection) CollectionID { return c.ID })
	err := s.DB.NewSelect().Table("offers").ColumnExpr("collection_id AS id, count(*) AS size").
		Where("org_id = ? AND collection_id IN (?)", by.Org.ID, bun.List(ids)).Apply(by.Readable("type_id")).Group("collection_id").Scan(ctx, &rows)
	if err != nil {
		return nil, fmt.Errorf("count the collections' offers: %w", err)
	}
	for _, row := range rows {
		sizes[row.ID] = row.Size
	}
	return sizes, nil
}

// lockToChange locks a collection that the actor may rename or delete.
func lockToChange(ctx context.Context, tx bun.Tx, by account.Actor, collection CollectionID) (Collection, error) {
	c, err := loadCollection(ctx, tx.NewSelect().For("NO KEY UPDATE"), by, collection)
	if err != nil {
		return c, err
	}
	return c, c.RequireKeeper(by)
}

// SaveCollection renames a collection, or creates one when the id is empty.
func (s *Service) SaveCollection(ctx context.Context, by account.Actor, collection CollectionID, name string) (Collection, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Collection{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (c Collection, err error) {
		now := s.Now()
		if collection == "" {
			c = Collection{ID: id.New[CollectionID](), Org: by.Org.ID, CreatedBy: by.Person, CreatedAt: now}
		} else {
			c, err = lockToChange(ctx, tx, by, collection)
			if err != nil {
				return c, err
			}
		}
		var check fault.Check
		c.Name = check.Required("name", "collection's name", name, 50)
		if err := check.Err(); err != nil {
			return c, err
		}
		c.UpdatedBy, c.UpdatedAt = by.Person, now
		if _, err := tx.NewInsert().Model(&c).On("CONFLICT (id) DO UPDATE").Exec(ctx); err != nil {
			return c, fmt.Errorf("save the collection: %w", err)
		}
		return c, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: CollectionSaved, Subject: string(c.ID)})
	})
}

// DeleteCollection removes a collection. Its offers stay.
func (s *Service) DeleteCollection(ctx context.Context, by account.Actor, collection CollectionID) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c, err := lockToChange(ctx, tx, by, collection)
		if err != nil {
			return err
		}
		if _, err := tx.NewDelete().Model(&c).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("delete the collection: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: CollectionDeleted, Subject: string(c.ID), Note: c.Name})
	})
}

// Move puts offers in a collection, or for an empty id in none.
func (s *Service) Move(ctx context.Context, by account.Actor, ids []id.Offer, to CollectionID) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if to != "" {
			if _, err := loadCollection(ctx, tx.NewSelect().For("KEY SHARE"), by, to); err != nil {
				return err
			}
		}
		offers, err := s.LockAll(ctx, tx, by, ids, Offer.RequireIssuer)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, "UPDATE offers SET collection_id = ?, updated_by = ?, updated_at = ? WHERE id IN (?)",
			bun.NullZero(to), bun.NullZero(by.Person), s.Now(), bun.List(ids))
		if err != nil {
			return fmt.Errorf("move offers: %w", err)
		}
		return s.record(ctx, tx, by, Moved, offers)
	})
}
