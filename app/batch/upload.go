package batch

import (
	"context"
	"fmt"
	"io"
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

// Content is a file's bytes, wherever they wait. They are read into memory only when it is their turn.
type Content interface {
	io.ReaderAt
	Size() int64
}

// Upload is a recipient file, and how to read it.
type Upload struct {
	Name    string
	Content Content
	Options sheet.Options
}

// waitTurn holds back a large file while another is in memory. The caller ends its turn once it has let go of the file.
func waitTurn(ctx context.Context, file Content) (endTurn func(), err error) {
	// A file is held with its decoded text, and a small workbook can unpack to a great deal of that.
	const timesItsSize, most = 12, 150 << 20
	return upload.Reserve(ctx, min(file.Size()*timesItsSize, most))
}

// opened is an upload that has been read, and is not stored yet.
type opened struct {
	list    List
	file    *sheet.File
	content []byte
}

// open reads an upload. Its faults blame field.
func (s *Service) open(by account.Actor, t id.Type, in Upload, field string) (o opened, err error) {
	if in.Content.Size() > sheet.MaxBytes {
		return o, blame(field, sheet.TooLarge())
	}
	o.content = make([]byte, in.Content.Size())
	if _, err := io.ReadFull(io.NewSectionReader(in.Content, 0, in.Content.Size()), o.content); err != nil {
		return o, fmt.Errorf("read recipient file: %w", err)
	}
	o.file, err = sheet.Open(o.content, in.Options)
	if err != nil {
		return o, blame(field, err)
	}
	if o.file.Detected.Rows == 0 {
		return o, fault.Field(field, "The file has no recipients. Add a row for each person under the headings.")
	}
	name := text.Cut(strings.Join(strings.Fields(in.Name), " "), maxName)
	if !fault.IsText(in.Name) {
		name = ""
	}
	o.list = List{
		ID: id.New[ListID](), Org: by.Org.ID, TypeID: t, FileName: name,
		Layout: layoutOf(o.file), Rows: o.file.Detected.Rows, CreatedBy: by.Person, CreatedAt: s.Now(),
	}
	return o, nil
}

// blame lays a refusal at a field, unless it names its own.
func blame(field string, err error) error {
	refusal := fault.As(err)
	if refusal == nil || len(refusal.Fields) > 0 {
		return err
	}
	blamed := *refusal
	blamed.Fields = []fault.FieldError{{Field: field, Message: refusal.Message}}
	return &blamed
}

// upload stores a draft's list with its file, so that it can be read again in another way.
func (s *Service) upload(ctx context.Context, by account.Actor, t id.Type, in Upload, field string) (List, error) {
	endTurn, err := waitTurn(ctx, in.Content)
	if err != nil {
		return List{}, err
	}
	defer endTurn()
	o, err := s.open(by, t, in, field)
	if err != nil {
		return List{}, err
	}
	return o.list, s.store(ctx, o.list, o.file, o.content)
}

// store copies a list into the database, with the file itself if that is given. Until a batch refers to it, it is for Sweep.
func (s *Service) store(ctx context.Context, l List, f *sheet.File, content []byte) error {
	next, stop := iter.Pull(f.Rows())
	defer stop()
	size := 0
	listID := string(l.ID)
	tooLarge := fault.TooLarge("The file holds more than %d MiB of text. Split it into smaller files.", sheet.MaxUnpackedBytes>>20)
	err := pgx.BeginFunc(ctx, s.DB.Pool, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `INSERT INTO recipient_lists (id, org_id, type_id, file_name, content, layout, row_count, created_by, created_at)
			VALUES ($1, $2, nullif($3, '')::uuid, $4, $5, $6, $7, nullif($8, '')::uuid, $9)`,
			listID, string(l.Org), string(l.TypeID), l.FileName, content, l.Layout, l.Rows, string(l.CreatedBy), l.CreatedAt)
		if err != nil {
			return fmt.Errorf("store recipient list: %w", err)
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

// storedFile is the Content that was kept with a list.
type storedFile struct {
	size int64
	read func(offset int64, length int) ([]byte, error)
}

func (f storedFile) Size() int64 { return f.size }

func (f storedFile) ReadAt(into []byte, offset int64) (int, error) {
	part, err := f.read(offset, len(into))
	if err == nil && len(part) < len(into) {
		err = io.EOF
	}
	return copy(into, part), err
}

func (s *Service) storedFile(ctx context.Context, list ListID) (Content, error) {
	var size *int64
	if err := s.DB.Pool.QueryRow(ctx, "SELECT octet_length(content) FROM recipient_lists WHERE id = $1", string(list)).Scan(&size); err != nil {
		return nil, fault.IfMissing(err, "There is no such source.")
	}
	if size == nil {
		return nil, fault.Conflict("Only the rows of this list are kept, not its file. Upload the file again to read it differently.")
	}
	return storedFile{size: *size, read: func(offset int64, length int) (part []byte, err error) {
		err = s.DB.Pool.QueryRow(ctx, "SELECT substring(content FROM $2 FOR $3) FROM recipient_lists WHERE id = $1", string(list), offset+1, length).Scan(&part)
		return part, fault.IfMissing(err, "There is no such source.")
	}}, nil
}
