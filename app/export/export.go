// Package export writes lists of credentials, people and the matrix as spreadsheets, which app/importer reads back.
//
// An export first fixes which rows it has, and then reads and writes them a thousand at a time. So it holds no
// connection while a slow client reads, and a row that changes meanwhile is written as it then stands.
//
//	export.go  a table, and the columns that say who someone is
//	lists.go   the three tables
package export

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// Made is recorded for each export. Its code says of what.
var Made = event.Define("export.made", "List exported")

const chunkSize = 1000

// Service makes exports.
type Service struct {
	platform.Deps
	grants *grant.Service
	teams  *team.Service
}

// New wires the service.
func New(deps platform.Deps, grants *grant.Service, teams *team.Service) *Service {
	return &Service{deps, grants, teams}
}

// Table is an export that has been authorised and recorded, and is ready to write.
type Table struct {
	Name   string // for the file, with its ending
	Format sheet.Format

	headings []string
	size     int
	rows     func(ctx context.Context, first, end int) ([][]sheet.Cell, error)
}

// open checks the format, and records that the table is exported.
func (s *Service) open(ctx context.Context, by account.Actor, what, format string, t Table) (_ Table, err error) {
	t.Format, err = sheet.ExportFormat(format)
	if err != nil {
		return t, err
	}
	if err := t.Format.CheckRows(t.size); err != nil {
		return t, err
	}
	t.Name = fmt.Sprintf("%s-%s.%s", what, string(by.Org.Day(s.Now())), t.Format)
	return t, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Made, Code: what, Note: fmt.Sprintf("%s (%d)", t.Name, t.size)})
	})
}

// Write streams the file.
func (t Table) Write(ctx context.Context, w io.Writer) error {
	out, err := sheet.NewRowWriter(w, t.Format)
	if err != nil {
		return err
	}
	if err := out.WriteRow(slice.Map(t.headings, sheet.Text)...); err != nil {
		return err
	}
	for first := 0; first < t.size; first += chunkSize {
		rows, err := t.rows(ctx, first, min(first+chunkSize, t.size))
		if err != nil {
			return err
		}
		for _, row := range rows {
			if err := out.WriteRow(row...); err != nil {
				return err
			}
		}
	}
	return out.Close()
}

// personHeadings start each table, and personEndings end it. The id tells apart namesakes who have no address and no staff number.
var (
	personHeadings = []string{"Name", "Email", "External id", "Teams"}
	personEndings  = []string{"Disabled", "Person id"}
)

func headings(own ...string) []string { return slices.Concat(personHeadings, own, personEndings) }

func personRow(p account.Person, teams []team.Membership, own ...sheet.Cell) []sheet.Cell {
	names := slice.Map(team.Names(teams), func(name string) string {
		if strings.ContainsAny(name, `;,|"`) {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		return name
	})
	start := slice.Map([]string{p.Name, p.Email, p.ExternalID, strings.Join(names, "; ")}, sheet.Text)
	return slices.Concat(start, own, []sheet.Cell{yesOrNo(p.Disabled()), sheet.Text(string(p.ID))})
}

func yesOrNo(yes bool) sheet.Cell {
	if yes {
		return sheet.Text("Yes")
	}
	return sheet.Text("No")
}
