package sheet

import (
	"cmp"
	"io"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Cell is a value to write.
type Cell struct {
	text string
	date bool
}

// Text is a cell that stays text, whatever it looks like.
func Text(text string) Cell { return Cell{text: text} }

// Date is a day, written 2027-03-13, that a workbook holds as a date.
func Date[Day ~string](day Day) Cell { return Cell{text: string(day), date: true} }

// RowWriter streams a table whose first row is its headings.
type RowWriter interface {
	WriteRow(cells ...Cell) error
	Close() error
}

// ExportFormat reads the name of a format to write. Without one it is CSV.
func ExportFormat(name string) (Format, error) {
	format := Format(cmp.Or(strings.ToLower(name), string(CSV)))
	if format != CSV && format != XLSX {
		return "", fault.Field("format", "The format must be csv or xlsx.")
	}
	return format, nil
}

// ContentType is that of a file that NewRowWriter writes.
func (f Format) ContentType() string {
	if f == XLSX {
		return partType + "sheet"
	}
	return ContentType
}

// CheckRows refuses more rows of data than the format can hold.
func (f Format) CheckRows(rows int) error {
	if f == XLSX && rows >= maxSheetRows {
		return fault.OverLimit("A workbook holds 1,048,575 rows at most. Narrow the list, or export it as CSV.")
	}
	return nil
}

// NewRowWriter starts a file in a format from ExportFormat.
func NewRowWriter(w io.Writer, format Format) (RowWriter, error) {
	if format == XLSX {
		return newWorkbookWriter(w)
	}
	return textRows{NewWriter(w)}, nil
}

type textRows struct{ *Writer }

func (t textRows) WriteRow(cells ...Cell) error {
	return t.Write(slice.Map(cells, func(c Cell) string { return c.text })...)
}

func (t textRows) Close() error { return t.Flush() }
