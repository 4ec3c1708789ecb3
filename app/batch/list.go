package batch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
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
	Headings      []Heading       `json:"headings"`
	Email         int             `json:"email"`                  // the column of the recipients' addresses, or -1
	EmailQuestion string          `json:"emailQuestion,omitzero"` // set if it could be one of several
	Name          []int           `json:"name"`                   // the columns of their names; nil in a list stored before those were looked for
	Several       string          `json:"several,omitzero"`       // a column that names more than one qualification
	NoAddresses   bool            `json:"noAddresses,omitzero"`   // no cell holds one
	Detected      sheet.Detected  `json:"detected"`
	Warnings      []sheet.Problem `json:"warnings,omitzero"`
}

// Heading is a column, with how its dates and numbers read, or else the question to ask.
type Heading struct {
	Name          string            `json:"name"`
	Order         sheet.DateOrder   `json:"order,omitzero"`
	OrderQuestion string            `json:"orderQuestion,omitzero"`
	Mark          sheet.DecimalMark `json:"mark,omitzero"`
	MarkQuestion  string            `json:"markQuestion,omitzero"`
	Dates         bool              `json:"dates,omitzero"` // most of its cells are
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
	l := Layout{Detected: f.Detected, Warnings: f.Problems, NoAddresses: !f.HasAddresses(), Name: append([]int{}, f.NameColumns()...)}
	var err error
	l.Email, err = f.EmailColumn()
	if err != nil {
		l.EmailQuestion = err.Error()
	}
	for n, name := range f.Columns {
		h := Heading{Name: name, Dates: f.HoldsDates(n)}
		h.Order, err = f.DateOrder(n)
		if err != nil {
			h.OrderQuestion = err.Error()
		}
		h.Mark, err = f.DecimalMark(n)
		if err != nil {
			h.MarkQuestion = err.Error()
		}
		l.Headings = append(l.Headings, h)
		if sheet.NamesQualification(name) && f.Varies(n) {
			l.Several = name
			l.Warnings = append(l.Warnings, sheet.Problem{Column: name, Message: fmt.Sprintf(
				"The column “%s” names several qualifications, but a batch gives everyone the same one. To record what each person holds, import the file.", name)})
		}
	}
	return l
}

// Row is one recipient of a list.
type Row struct {
	bun.BaseModel `bun:"table:recipient_rows,alias:r"`

	Number   int             `bun:"number"` // as the spreadsheet shows it
	Cells    []string        `bun:"cells,array"`
	Shown    []string        `bun:"shown,array"` // as in sheet.Row
	Hidden   bool            `bun:"hidden"`
	Exact    []int           `bun:"exact,array"`
	Problems []sheet.Problem `bun:"problems,type:jsonb"`
}

// AsShown returns the row with each cell as its sheet shows it.
func (r Row) AsShown() Row {
	if r.Shown == nil {
		return r
	}
	r.Cells = slices.Clone(r.Cells)
	for n, shown := range r.Shown {
		r.Cells[n] = cmp.Or(shown, r.Cells[n])
	}
	return r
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
