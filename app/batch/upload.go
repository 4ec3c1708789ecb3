package batch

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
)

// keptFiles are those of drafts.
const keptFiles upload.Table = "recipient_lists"

// Upload is a recipient file, and how to read it.
type Upload struct {
	Name    string
	Content upload.Content
	Options sheet.Options
}

// open reads an upload as a list that is not stored yet. Its faults blame field.
func (s *Service) open(by account.Actor, t id.Type, in Upload, field string) (List, *sheet.File, error) {
	f, err := sheet.Read(in.Content, in.Options)
	if err != nil {
		return List{}, nil, fault.Blame(field, err)
	}
	if f.Detected.Rows == 0 {
		return List{}, nil, fault.Field(field, "The file has no recipients. Add a row for each person under the headings.")
	}
	name := text.Cut(strings.Join(strings.Fields(in.Name), " "), maxName)
	if !fault.IsText(in.Name) {
		name = ""
	}
	return List{
		ID: id.New[ListID](), Org: by.Org.ID, TypeID: t, FileName: name,
		Layout: layoutOf(f), Rows: f.Detected.Rows, CreatedBy: by.Person, CreatedAt: s.Now(),
	}, f, nil
}

// upload stores a draft's list with its file, so that it can be read again in another way.
func (s *Service) upload(ctx context.Context, by account.Actor, t id.Type, in Upload, field string) (List, error) {
	endTurn, err := upload.WaitTurn(ctx, in.Content)
	if err != nil {
		return List{}, err
	}
	defer endTurn()
	l, f, err := s.open(by, t, in, field)
	if err != nil {
		return List{}, err
	}
	return l, s.store(ctx, l, f, in.Content)
}

// store copies a list into the database, with the file itself if that is given. Until a batch refers to it, it is for Sweep.
func (s *Service) store(ctx context.Context, l List, f *sheet.File, content upload.Content) error {
	next, stop := iter.Pull(f.Rows())
	defer stop()
	size := 0
	listID := string(l.ID)
	tooLarge := fault.TooLarge("The file holds more than %d MiB of text. Split it into smaller files.", sheet.MaxUnpackedBytes>>20)
	err := pgx.BeginFunc(ctx, s.DB.Pool, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `INSERT INTO recipient_lists (id, org_id, type_id, file_name, layout, row_count, created_by, created_at)
			VALUES ($1, $2, nullif($3, '')::uuid, $4, $5, $6, nullif($7, '')::uuid, $8)`,
			listID, string(l.Org), string(l.TypeID), l.FileName, l.Layout, l.Rows, string(l.CreatedBy), l.CreatedAt)
		if err != nil {
			return fmt.Errorf("store recipient list: %w", err)
		}
		if content != nil {
			if err := keptFiles.Store(ctx, tx, string(l.ID), content); err != nil {
				return fmt.Errorf("keep recipient file: %w", err)
			}
		}
		key := [16]byte(uuid.MustParse(listID))
		_, err = tx.CopyFrom(ctx, pgx.Identifier{"recipient_rows"}, []string{"list_id", "number", "cells", "shown", "hidden", "exact", "problems"}, pgx.CopyFromFunc(func() ([]any, error) {
			row, more := next()
			if !more {
				return nil, nil
			}
			for _, cell := range slices.Concat(row.Cells, row.Shown) { // a workbook can repeat one long text in every cell
				size += len(cell)
			}
			if size > sheet.MaxUnpackedBytes {
				return nil, tooLarge
			}
			return []any{key, row.Number, row.Cells, row.Shown, row.Hidden, row.Exact(), row.Problems}, nil
		}))
		if err != nil {
			return fmt.Errorf("copy recipient rows: %w", err)
		}
		return nil
	})
	if size > sheet.MaxUnpackedBytes {
		return tooLarge
	}
	return err
}
