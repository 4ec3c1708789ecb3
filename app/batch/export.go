package batch

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/sheet"
)

// WriteTemplate writes the headings of a file whose columns all match a type's claims by themselves.
func WriteTemplate(w io.Writer, t grant.Type) error {
	headings := []string{"Email", "Name"}
	taken := func(name string) bool {
		return slices.ContainsFunc(headings, func(h string) bool { return sheet.Key(h) == sheet.Key(name) })
	}
	for _, d := range t.Claims {
		// A label may be another claim's name, which would then take its column.
		borrowed := slices.ContainsFunc(t.Claims, func(other grant.Definition) bool {
			return other.Name != d.Name && sheet.Key(other.Name) == sheet.Key(d.Label)
		})
		switch {
		case taken(d.Name):
		case borrowed || taken(d.Label) || sheet.Key(d.Label) == "":
			headings = append(headings, d.Name)
		default:
			headings = append(headings, d.Label)
		}
	}
	for _, fact := range FactClaims {
		if !taken(fact.Label) {
			headings = append(headings, fact.Label)
		}
	}
	out := sheet.NewWriter(w)
	_ = out.Write(headings...) // Flush returns its error
	return out.Flush()
}

// The columns that a file of rejected rows adds.
const rowHeading, problemHeading = "Original row", "Problem"

// WriteRejected writes a batch's rows that have a problem, as a file to mend and upload again. The batch came from Get.
func (s *Service) WriteRejected(ctx context.Context, w io.Writer, b Batch) error {
	out, width := sheet.NewWriter(w), len(b.Headings)
	if width > 2 && slices.Equal(b.Headings[width-2:], []string{rowHeading, problemHeading}) { // it is such a file itself
		width -= 2
	}
	out.Delimiter = b.Delimiter
	_ = out.Write(slices.Concat(b.Headings[:width], []string{rowHeading, problemHeading})...) // later calls return its error
	for after := 0; ; {
		var rows []Rejection
		err := s.DB.NewSelect().Model(&rows).Where("batch_id = ? AND number > ? AND cells IS NOT NULL", b.ID, after).
			Where(string(WithProblems), bun.List(skips)).Order("number").Limit(checkSize).Scan(ctx)
		if err != nil {
			return fmt.Errorf("load rejected rows: %w", err)
		}
		if len(rows) == 0 {
			return out.Flush()
		}
		for _, r := range rows {
			after = r.Number
			if len(r.Cells) < width { // checked before the file was read in another way
				continue
			}
			if err := out.Write(slices.Concat(r.Cells[:width], []string{strconv.Itoa(r.Number), r.Reason()})...); err != nil {
				return fmt.Errorf("write rejected rows: %w", err)
			}
		}
	}
}
