package card

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// Photo is one of a person's.
type Photo struct {
	bun.BaseModel `bun:"table:photos,alias:photo"`

	PersonID  id.Person `bun:"person_id,pk"`
	Approved  bool      `bun:"approved,pk"`
	Org       id.Org    `bun:"org_id"`
	File      id.File   `bun:"file_id"`
	CreatedAt time.Time `bun:"created_at"`

	Person account.Person `bun:"rel:belongs-to,join:person_id=id"` // read only by Waiting
}

// Photos are a person's. Either may be empty.
type Photos struct{ Approved, Waiting id.File }

var errNoPhoto = fault.NotFound("There is no such photo. It may have been replaced.")

func loadPhotos(ctx context.Context, q bun.IDB, person id.Person) (ps Photos, err error) {
	var rows []Photo
	if err := q.NewSelect().Model(&rows).Where("person_id = ?", person).Scan(ctx); err != nil {
		return ps, fmt.Errorf("load the person's photos: %w", err)
	}
	for _, row := range rows {
		if row.Approved {
			ps.Approved = row.File
		} else {
			ps.Waiting = row.File
		}
	}
	return ps, nil
}

// deletePhotos deletes those that meet a condition, with their files, and reports whether there were any.
func deletePhotos(ctx context.Context, tx bun.Tx, condition string, args ...any) (bool, error) {
	had, err := db.Changed(tx.ExecContext(ctx, "WITH gone AS (DELETE FROM photos WHERE "+condition+" RETURNING file_id) DELETE FROM files WHERE id IN (SELECT file_id FROM gone)", args...))
	if err != nil {
		return false, fmt.Errorf("delete photos: %w", err)
	}
	return had, nil
}

// MayApprove reports whether the actor's word makes a person's photo count. An issuer's does not for their own.
func MayApprove(by account.Actor, person id.Person) bool {
	return by.Is(account.Issuer) && by.RefuseSelf(person, "") == nil
}

// SetPhoto gives a person a photo. It counts at once if the actor may approve it, and otherwise waits.
func (s *Service) SetPhoto(ctx context.Context, by account.Actor, person id.Person, in upload.Input) error {
	file, err := upload.Check(ctx, "photo", upload.AsPhoto, in)
	if err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if _, err := lockKeeper(ctx, tx, by, person); err != nil {
			return err
		}
		photo := Photo{PersonID: person, Approved: MayApprove(by, person), Org: by.Org.ID, File: file.ID, CreatedAt: s.Now()}
		if _, err := deletePhotos(ctx, tx, "person_id = ? AND (? OR NOT approved)", person, photo.Approved); err != nil {
			return err
		}
		if err := upload.Store(ctx, tx, file, photo.Org, by.Person, photo.CreatedAt); err != nil {
			return err
		}
		if _, err := tx.NewInsert().Model(&photo).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store the photo: %w", err)
		}
		happened := PhotoSent
		if photo.Approved {
			happened = PhotoApproved
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: person})
	})
}

// find returns a photo to its person, and to staff who read people.
func (s *Service) find(ctx context.Context, q bun.IDB, by account.Actor, file id.File) (photo Photo, err error) {
	err = q.NewSelect().Model(&photo).Where("org_id = ? AND file_id = ?", by.Org.ID, file).Scan(ctx)
	if db.IsMissing(err) || err == nil && photo.PersonID != by.Person && !by.Is(account.Issuer, account.Auditor) {
		return photo, errNoPhoto
	}
	if err != nil {
		return photo, fmt.Errorf("load the photo: %w", err)
	}
	return photo, nil
}

// Picture is a photo's file.
func (s *Service) Picture(ctx context.Context, by account.Actor, file id.File) (upload.File, error) {
	if _, err := s.find(ctx, s.DB, by, file); err != nil {
		return upload.File{}, err
	}
	return upload.Load(ctx, s.DB, upload.Photo, file)
}

// change names a photo by its file, so that nobody approves one that they have not seen.
func (s *Service) change(ctx context.Context, by account.Actor, file id.File, act func(bun.Tx, Photo, account.Person) (event.Type, error)) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		seen, err := s.find(ctx, tx, by, file)
		if err != nil {
			return err
		}
		p, err := lockKeeper(ctx, tx, by, seen.PersonID)
		if err != nil {
			return err
		}
		photo, err := s.find(ctx, tx, by, file)
		if err != nil {
			return err
		}
		happened, err := act(tx, photo, p)
		if err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: p.ID})
	})
}

// Approve makes a waiting photo count, in place of any that did.
func (s *Service) Approve(ctx context.Context, by account.Actor, file id.File) error {
	return s.change(ctx, by, file, func(tx bun.Tx, photo Photo, p account.Person) (event.Type, error) {
		switch {
		case !MayApprove(by, p.ID):
			return "", fault.Forbidden("You cannot approve your own photo. Ask an issuer or an admin.")
		case photo.Approved:
			return "", fault.Conflict("This photo has already been approved.")
		}
		if _, err := deletePhotos(ctx, tx, "person_id = ? AND approved", p.ID); err != nil {
			return "", err
		}
		if _, err := tx.ExecContext(ctx, "UPDATE photos SET approved = true WHERE file_id = ?", file); err != nil {
			return "", fmt.Errorf("approve the photo: %w", err)
		}
		return PhotoApproved, nil
	})
}

// RemovePhoto deletes one. Its person may do so only while it waits, or they could lend out a card without a face.
func (s *Service) RemovePhoto(ctx context.Context, by account.Actor, file id.File) error {
	return s.change(ctx, by, file, func(tx bun.Tx, photo Photo, p account.Person) (event.Type, error) {
		if photo.Approved && !MayApprove(by, p.ID) {
			return "", fault.Forbidden("Only staff can remove a photo that has been approved. You can send a new one.")
		}
		if _, err := deletePhotos(ctx, tx, "file_id = ?", file); err != nil {
			return "", err
		}
		if photo.Approved || p.ID == by.Person {
			return PhotoRemoved, nil
		}
		return PhotoRefused, s.tellRefused(ctx, tx, p)
	})
}

func (s *Service) tellRefused(ctx context.Context, tx bun.Tx, p account.Person) error {
	if p.Email == "" || p.Disabled() {
		return nil
	}
	l := s.Language
	return s.accounts.Write(ctx, tx, p.Org, p.Letter("photo", mail.Message{
		Subject:    l.Say("Your photo was not approved"),
		Paragraphs: []string{l.Say("Please send another for your card. It should show your whole face, and nobody else.")},
		Button:     mail.Button{Label: l.Say("Send another photo"), URL: s.Site.URL(address.MyCard)},
	}))
}

// Waiting lists the photos that the actor may approve, the oldest first.
func (s *Service) Waiting(ctx context.Context, by account.Actor, w paging.Window) (paging.List[Photo], error) {
	if err := by.Require(account.Issuer); err != nil {
		return paging.List[Photo]{}, err
	}
	var photos []Photo
	return paging.Page(ctx, s.DB.NewSelect().Model(&photos).Relation("Person").Apply(waitingFor(by)).Order("photo.created_at"), &photos, w)
}

// CountWaiting is how many Waiting lists.
func (s *Service) CountWaiting(ctx context.Context, by account.Actor) (int, error) {
	n, err := s.DB.NewSelect().Model((*Photo)(nil)).Apply(waitingFor(by)).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count the photos that wait: %w", err)
	}
	return int(n), nil
}

func waitingFor(by account.Actor) paging.Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("photo.org_id = ? AND NOT approved AND (? OR photo.person_id <> ?)", by.Org.ID, by.Holds(account.Admin), bun.NullZero(by.Person))
	}
}
