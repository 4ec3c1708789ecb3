package batch

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/sheet"
)

// ListID names a list of recipients.
type ListID = id.Of[List]

// List is a recipient file that has been read into rows, so that one person's can be erased. With a name it is a source.
type List struct {
	bun.BaseModel `bun:"table:recipient_lists,alias:l"`

	ID        ListID    `bun:"id,pk"`
	Org       id.Org    `bun:"org_id"`
	TypeID    id.Type   `bun:"type_id,nullzero"`
	Name      string    `bun:"name,nullzero"`
	FileName  string    `bun:"file_name"`
	Layout    Layout    `bun:"layout,type:jsonb"`
	Rows      int       `bun:"row_count"`
	CreatedBy id.Person `bun:"created_by,nullzero"`
	CreatedAt time.Time `bun:"created_at"`

	HasFile bool `bun:"has_file,scanonly"` // it can still be read in another way
}

// Layout is what the reader learned of a file. It is stored as this JSON.
type Layout struct {
	Headings []Heading       `json:"headings"`
	Email    int             `json:"email"` // the likeliest column, or -1
	Detected sheet.Detected  `json:"detected"`
	Warnings []sheet.Problem `json:"warnings,omitzero"`
}

// Heading is a column, with how its dates and numbers read, or else the question to ask.
type Heading struct {
	Name          string            `json:"name"`
	Order         sheet.DateOrder   `json:"order,omitzero"`
	OrderQuestion string            `json:"orderQuestion,omitzero"`
	Mark          sheet.DecimalMark `json:"mark,omitzero"`
	MarkQuestion  string            `json:"markQuestion,omitzero"`
}

// Names lists the columns.
func (l Layout) Names() []string {
	return slice.Map(l.Headings, func(h Heading) string { return h.Name })
}

// Column finds a column by its name, whatever the case and spacing, or gives -1.
func (l Layout) Column(name string) int {
	if n := slices.Index(l.Names(), name); n >= 0 || sheet.Key(name) == "" {
		return n
	}
	return slices.IndexFunc(l.Headings, func(h Heading) bool { return sheet.Key(h.Name) == sheet.Key(name) })
}

func layoutOf(f *sheet.File) Layout {
	l := Layout{Email: f.EmailColumn(), Detected: f.Detected, Warnings: f.Problems}
	for n, name := range f.Columns {
		h := Heading{Name: name}
		var err error
		h.Order, err = f.DateOrder(n)
		if err != nil {
			h.OrderQuestion = err.Error()
		}
		h.Mark, err = f.DecimalMark(n)
		if err != nil {
			h.MarkQuestion = err.Error()
		}
		l.Headings = append(l.Headings, h)
	}
	return l
}

// Row is one recipient of a list.
type Row struct {
	bun.BaseModel `bun:"table:recipient_rows,alias:r"`

	Number   int             `bun:"number"` // as the spreadsheet shows it
	Cells    []string        `bun:"cells,array"`
	Exact    []int           `bun:"exact,array"`
	Problems []sheet.Problem `bun:"problems,type:jsonb"`
}

// Upload is a recipient file, and how to read it.
type Upload struct {
	Name    string
	Content []byte
	Options sheet.Options
}

// read opens an upload as a list that is not stored yet. Its faults blame field.
func (s *Service) read(by account.Actor, t id.Type, in Upload, field string) (List, *sheet.File, error) {
	f, err := sheet.Open(in.Content, in.Options)
	if refusal := fault.As(err); refusal != nil && len(refusal.Fields) == 0 {
		blamed := *refusal
		blamed.Fields = []fault.FieldError{{Field: field, Message: refusal.Message}}
		return List{}, nil, &blamed
	}
	if err != nil {
		return List{}, nil, err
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
		_, err = tx.CopyFrom(ctx, pgx.Identifier{"recipient_rows"}, []string{"list_id", "number", "cells", "exact", "problems"}, pgx.CopyFromFunc(func() ([]any, error) {
			row, more := next()
			if !more {
				return nil, nil
			}
			for _, cell := range row.Cells { // a workbook can repeat one long text in every cell
				size += len(cell)
			}
			if size > sheet.MaxUnpackedBytes {
				return nil, tooLarge
			}
			return []any{key, row.Number, row.Cells, row.Exact(), row.Problems}, nil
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

func selectLists(q bun.IDB, org id.Org) *bun.SelectQuery {
	return q.NewSelect().ColumnExpr("?TableColumns, l.content IS NOT NULL AS has_file").Where("l.org_id = ?", org)
}

func loadList(ctx context.Context, q bun.IDB, org id.Org, list ListID) (l List, err error) {
	if list == "" {
		return l, fault.Conflict("The list of this batch has been deleted. Upload it again.")
	}
	err = selectLists(q, org).Model(&l).Where("l.id = ?", list).Scan(ctx)
	return l, fault.IfMissing(err, "There is no such source.")
}

const lastRow = math.MaxInt32

// rowsOf reads up to limit rows whose numbers are from first to last.
func rowsOf(ctx context.Context, q bun.IDB, list ListID, first, last, limit int) (rows []Row, err error) {
	err = q.NewSelect().Model(&rows).Where("list_id = ? AND number BETWEEN ? AND ?", list, first, last).Order("number").Limit(int64(limit)).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load recipient rows: %w", err)
	}
	return rows, nil
}

// deleteLists deletes the lists that a condition on l picks, with their rows.
func deleteLists(ctx context.Context, tx bun.Tx, condition string, args ...any) error {
	_, err := tx.ExecContext(ctx, "WITH gone AS (DELETE FROM recipient_lists l WHERE "+condition+
		" RETURNING id) DELETE FROM recipient_rows WHERE list_id IN (SELECT id FROM gone)", args...)
	if err != nil {
		return fmt.Errorf("delete recipient lists: %w", err)
	}
	return nil
}

const isUnused = "l.name IS NULL AND NOT EXISTS (SELECT FROM batches WHERE list_id = l.id)"
