package sheet

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// The limits of a recipient file.
const (
	MaxBytes         = 50 << 20
	MaxUnpackedBytes = 200 << 20
	MaxRows          = 250_000
	MaxColumns       = 200
	MaxCellBytes     = 128 << 10
)

// Options overrule what the reader would detect. The zero value detects everything.
type Options struct {
	Encoding  string      `json:"encoding,omitempty"`   // a Name from Encodings; a byte-order mark wins over it
	Delimiter rune        `json:"delimiter,omitempty"`  // see ParseDelimiter
	Sheet     string      `json:"sheet,omitempty"`      // a workbook's sheet, by name
	HeaderRow int         `json:"header_row,omitempty"` // the number of the row that names the columns
	Alone     bool        `json:"alone,omitempty"`      // only the rows under HeaderRow, where that header is repeated
	Headers   []string    `json:"headers,omitempty"`    // names for the columns, whether or not the file has its own
	DateOrder DateOrder   `json:"date_order,omitempty"` // for columns that do not prove their own
	Decimal   DecimalMark `json:"decimal,omitempty"`    // for columns that do not prove their own
}

// Format is the kind of file, judged by its content.
type Format string

const (
	CSV  Format = "csv"
	XLSX Format = "xlsx"
	ODS  Format = "ods"
	// AddressList is what a mail program's To line holds.
	AddressList Format = "addresses"
)

// Detected says how a file was read.
type Detected struct {
	Format          Format
	Encoding        string // CSV only
	EncodingAssumed bool   // the file is not Unicode and no code page was chosen: offer the choice
	Delimiter       rune   // CSV only
	Sheet           string
	Sheets          []string // the workbook's visible sheets
	HeaderRow       int      // 0 when the file has none
	Rows            int      // rows of data
	Hidden          int      // those of them that are hidden or filtered out
	Alone           bool     // one part of a list was chosen
	Tables          []Table  // every list of people in the file, if it has several
}

// IsWorkbook reports whether the file has sheets.
func (d Detected) IsWorkbook() bool { return d.Format == XLSX || d.Format == ODS }

// String says it in a sentence.
func (d Detected) String() string {
	how := fmt.Sprintf("%s text, %s-separated", d.Encoding, DelimiterName(d.Delimiter))
	if d.Format == AddressList {
		return fmt.Sprintf("Read as a list of addresses, in %s.", d.Encoding)
	}
	if d.IsWorkbook() {
		how = fmt.Sprintf("a workbook, sheet %s of %d", quote(d.Sheet), max(len(d.Sheets), 1))
	}
	if d.HeaderRow == 0 {
		return fmt.Sprintf("Read as %s, with no header row.", how)
	}
	return fmt.Sprintf("Read as %s, with the header in row %d.", how, d.HeaderRow)
}

// Problem is something to look at. Row is 0 when it concerns a whole column or the file.
type Problem struct {
	Row     int    `json:"row,omitempty"`
	Column  string `json:"column,omitempty"`
	Message string `json:"message"`
}

// Row is a row of data.
type Row struct {
	Number int      // as the spreadsheet shows it
	Cells  []string // cleaned text, one for each of File.Columns
	// Shown is nil, or has what the sheet shows for each cell where that is not its value: "FA-00417" for 417.
	Shown    []string
	Hidden   bool      // or filtered out
	Problems []Problem // reasons not to trust this row
	exact    cellSet
}

// Text is what the sheet shows in a cell.
func (r Row) Text(column int) string {
	if r.Shown == nil {
		return r.Cells[column]
	}
	return cmp.Or(r.Shown[column], r.Cells[column])
}

// File is a recipient file that has been found readable and within the limits. It is safe for concurrent use.
type File struct {
	Columns  []string // unique, and never empty strings
	Title    string   // whatever stands above the header
	Detected Detected
	Problems []Problem // warnings about the file as a whole

	options   Options
	source    source
	spans     []span // the rows of data
	positions []int  // where each column is in a record
	width     int    // fields past this many spill out of the table
	surveys   []survey
}

// record is a row that is not empty, before the header is known. Its last cell is not empty.
type record struct {
	number int
	cells  []string
	fields int     // in CSV, how many the line has, empty ones included
	exact  cellSet // cells that a workbook holds as numbers, whose point is surely a decimal one
	hidden bool
	shown  map[int]string // by position, where a format changes how a value looks
	merges []merge
}

// source calls yield for each record until it returns false. The cells are valid only during the call.
type source func(yield func(record) bool) error

type cellSet [(MaxColumns + 63) / 64]uint64

func (s *cellSet) add(i int)     { s[i/64] |= 1 << (i % 64) }
func (s cellSet) has(i int) bool { return s[i/64]&(1<<(i%64)) != 0 }

// Read is Open for a file that is not in memory yet. One that is too large is refused unread.
func Read(file interface {
	io.ReaderAt
	Size() int64
}, o Options) (*File, error) {
	if file.Size() > MaxBytes {
		return nil, TooLarge()
	}
	data := make([]byte, file.Size())
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, file.Size()), data); err != nil {
		return nil, fmt.Errorf("read the file: %w", err)
	}
	return Open(data, o)
}

// Open checks data, which it keeps and which must not change. Every error is a fault.
func Open(data []byte, o Options) (*File, error) {
	if len(data) > MaxBytes {
		return nil, TooLarge()
	}
	if err := o.check(); err != nil {
		return nil, err
	}
	format, err := sniff(data)
	if err != nil {
		return nil, err
	}
	f := &File{options: o, Detected: Detected{Format: format}}
	if format == XLSX {
		err = f.openWorkbook(data)
	} else {
		err = f.openText(data)
	}
	if err != nil {
		return nil, err
	}
	if err := f.scan(); err != nil {
		return nil, err
	}
	return f, nil
}

func (o Options) check() error {
	var check fault.Check
	if o.Delimiter != 0 && !slices.Contains(delimiters, o.Delimiter) {
		check.Add("delimiter", delimiterChoices)
	}
	if !slices.Contains([]DateOrder{"", DayFirst, MonthFirst}, o.DateOrder) {
		check.Add("date_order", "The date order must be %s or %s.", DayFirst, MonthFirst)
	}
	if !slices.Contains([]DecimalMark{"", DecimalPoint, DecimalComma}, o.Decimal) {
		check.Add("decimal", "The decimal mark must be %s or %s.", DecimalPoint, DecimalComma)
	}
	if o.HeaderRow < 0 {
		check.Add("header_row", "The header row must be 1 or more.")
	}
	if len(o.Headers) > MaxColumns {
		return tooManyColumns()
	}
	return check.Err()
}

// Rows yields the rows of data in order, leaving out empty ones. It may be used any number of times.
func (f *File) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		err := f.source(func(r record) bool { return !within(f.spans, r.number) || yield(f.row(r)) })
		if err != nil {
			panic("sheet: the file's bytes changed after Open") // Open read these same bytes to the end
		}
	}
}

func (f *File) row(r record) Row {
	row := Row{Number: r.number, Hidden: r.hidden, Cells: make([]string, len(f.Columns))}
	for i, position := range f.positions {
		if position >= len(r.cells) {
			break
		}
		row.Cells[i] = r.cells[position]
		if shown := r.shown[position]; shown != "" {
			if row.Shown == nil {
				row.Shown = make([]string, len(f.Columns))
			}
			row.Shown[i] = shown
		}
		if r.exact.has(position) {
			row.exact.add(i)
		}
		if message := damage(row.Cells[i]); message != "" {
			row.Problems = append(row.Problems, Problem{r.number, f.Columns[i], message})
		}
	}
	if len(r.cells) > f.width {
		row.Problems = append(row.Problems, Problem{Row: r.number, Message: fmt.Sprintf(
			"The row has %d cells but the header has %d, so %s has no column. Put quotes around any value that holds a %s.",
			len(r.cells), f.width, quote(r.cells[len(r.cells)-1]), DelimiterName(f.Detected.Delimiter))})
	}
	return row
}

// Column returns the index of the column with this name, whatever its case and spacing, or -1.
func (f *File) Column(name string) int {
	if i := slices.Index(f.Columns, name); i >= 0 {
		return i
	}
	key := Key(name)
	return slices.IndexFunc(f.Columns, func(column string) bool { return key != "" && Key(column) == key })
}

func (f *File) warn(row int, column, format string, args ...any) {
	f.Problems = append(f.Problems, Problem{row, column, fmt.Sprintf(format, args...)})
}

// TooLarge is the fault for a file past MaxBytes, for callers that know its size before they read it.
func TooLarge() error {
	return fault.TooLarge("The file is larger than %d MiB. Split it into smaller files.", MaxBytes>>20)
}

func tooManyColumns() error {
	return fault.OverLimit("The file has more than %d columns. Remove those that are not needed.", MaxColumns)
}

func cellTooLarge(row int) error {
	return fault.TooLarge("A cell in row %d is larger than %d KiB.", row, MaxCellBytes>>10)
}
