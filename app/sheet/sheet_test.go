package sheet

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

type preview struct {
	Columns  []string
	Rows     []map[string]string
	Problems []Problem
}

func open[T string | []byte](t require.TestingT, data T, o Options) *File {
	file, err := Open([]byte(data), o)
	require.NoError(t, err)
	return file
}

func previewOf[T string | []byte](t require.TestingT, data T, o Options) preview {
	var out bytes.Buffer
	require.NoError(t, open(t, data, o).WritePreview(&out))
	var p preview
	require.NoError(t, json.Unmarshal(out.Bytes(), &p))
	return p
}

// table returns the columns and then each row.
func table(file *File) [][]string {
	rows := [][]string{file.Columns}
	for row := range file.Rows() {
		rows = append(rows, row.Cells)
	}
	return rows
}

func encoded(t require.TestingT, name, text string) string {
	e, _, err := lookUp(name)
	require.NoError(t, err)
	text, err = e.NewEncoder().String(text)
	require.NoError(t, err)
	return text
}

const tidy = "name,email,number,passed,score\nZoë Müller,zoe@example.org,007,2024-01-31,1234.5\nJosé Núñez,jose@example.org,042,2024-02-03,7.25\n"

func TestFilesAsPeopleSaveThemReadLikeATidyOne(t *testing.T) {
	t.Parallel()
	want := preview{[]string{"name", "email", "number", "passed", "score"}, []map[string]string{
		{"name": "Zoë Müller", "email": "zoe@example.org", "number": "007", "passed": "2024-01-31", "score": "1234.5"},
		{"name": "José Núñez", "email": "jose@example.org", "number": "042", "passed": "2024-02-03", "score": "7.25"},
	}, []Problem{}}
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(tidy) }
	for name, text := range map[string]string{
		"tidy":            tidy,
		"byte-order mark": "\ufeff" + tidy,
		"Unicode Text":    encoded(t, "utf-16le", "\ufeff"+with(",", "\t", "\n", "\r\n")),
		"unmarked UTF-16": encoded(t, "utf-16be", tidy),
		"German Excel":    encoded(t, "windows-1252", with(",", ";", "1234.5", "1.234,5", "7.25", "7,25", "2024-01-31", "31.01.2024", "2024-02-03", "03.02.2024")),
		"American Excel":  with("1234.5", `"1,234.5"`, "2024-01-31", "1/31/24", "2024-02-03", "2/3/24"),
		"sep line":        "sep=|\r\n" + with(",", "|"),
		"old Mac":         norm.NFD.String(with("\n", "\r")),
		"title":           "Spring course, all sites\nExported,2024-05-01\n\n" + tidy,
		"empty margins":   ",,,,,,\n," + with("\n", ",\n,,,,,,\n,"),
		"stray spaces":    with(",", " ,\u00a0", "Zoë ", "\u200bZoë \u202f"),
		"display names":   with("zoe@example.org", `"Müller, Zoë" <zoe@EXAMPLE.org>`, "jose@", "mailto:jose@"),
		"guarded zeros":   with("007", `="007"`, "042", "'042"),
		"month names":     with("2024-01-31", "31 Jan 2024", "2024-02-03", `"February 3rd, 2024"`),
	} {
		require.Equal(t, want, previewOf(t, text, Options{}), name)
	}
}

func TestRowsAreNumberedAsInTheSpreadsheet(t *testing.T) {
	t.Parallel()
	file := open(t, "sep=;\nTitle\n\nemail;note\na@example.org;\"two\nlines\"\n\n;\nb@example.org\n", Options{})
	require.Equal(t, Detected{Format: CSV, Encoding: "utf-8", Delimiter: ';', HeaderRow: 3, Rows: 2}, file.Detected)
	require.Equal(t, []Row{{Number: 4, Cells: []string{"a@example.org", "two\nlines"}}, {Number: 7, Cells: []string{"b@example.org", ""}}}, slices.Collect(file.Rows()))
}

func TestHeaderIsFoundWithoutLosingARow(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text    string
		options Options
		want    [][]string
	}{
		{"Staff\nE-Mail\na@example.org", Options{}, [][]string{{"E-Mail"}, {"a@example.org"}}},
		{"email\nDoe, J <j@example.org>", Options{}, [][]string{{"email"}, {"Doe, J <j@example.org>"}}},
		{"Doe, J <j@example.org>\nk@example.org", Options{Headers: []string{"email"}}, [][]string{{"email"}, {"Doe, J <j@example.org>"}, {"k@example.org"}}},
		{"Report,Staff\nwho,to,n\nAnn,a@example.org,1", Options{}, [][]string{{"who", "to", "n"}, {"Ann", "a@example.org", "1"}}},
		{"Ann,a@example.org\nBo,b@example.org", Options{}, [][]string{{"Column A", "Column B"}, {"Ann", "a@example.org"}, {"Bo", "b@example.org"}}},
		{"Ann,a@example.org,\nBo,b@example.org,2", Options{}, [][]string{{"Column A", "Column B", "Column C"}, {"Ann", "a@example.org", ""}, {"Bo", "b@example.org", "2"}}},
		{"who,to\nAnn,a@example.org,1,2,3", Options{}, [][]string{{"who", "to"}, {"Ann", "a@example.org"}}},
		{"name,,Name\na,b,c", Options{}, [][]string{{"name", "Column B", "Name (2)"}, {"a", "b", "c"}}},
		{"x,y\na,b\nc,d", Options{HeaderRow: 2}, [][]string{{"a", "b"}, {"c", "d"}}},
		{"Ann,none\nBo,b@example.org", Options{Headers: []string{"name", "email"}}, [][]string{{"name", "email"}, {"Ann", "none"}, {"Bo", "b@example.org"}}},
		{"EMAIL,Name\na@example.org,Ann", Options{Headers: []string{"name", "email"}}, [][]string{{"email", "name"}, {"a@example.org", "Ann"}}},
		{"Nom,Courriel\nAnn,a@example.org", Options{Headers: []string{"name", "email"}}, [][]string{{"name", "email"}, {"Ann", "a@example.org"}}},
	} {
		require.Equal(t, c.want, table(open(t, c.text, c.options)), c.text)
	}
	require.Equal(t, 1, open(t, "a,Prénom usuel\n1,2", Options{}).Column("prenom_usuel"))
}

func TestCodePageIsAssumedAloudOrChosen(t *testing.T) {
	t.Parallel()
	text := encoded(t, "windows-1251", "name\nМария\n")
	assumed := open(t, text, Options{})
	require.True(t, assumed.Detected.EncodingAssumed)
	require.Contains(t, assumed.Problems[0].Message, "choose its encoding")
	require.Equal(t, [][]string{{"name"}, {"Мария"}}, table(open(t, text, Options{Encoding: "cp1251"})))
	require.Equal(t, [][]string{{"name"}, {"Zoë"}, {"José"}}, table(open(t, "name\nZoë\nJos\xe9", Options{})))
	for _, e := range Encodings() {
		require.Equal(t, e.Name, open(t, encoded(t, e.Name, "a\nb"), Options{Encoding: e.Name}).Detected.Encoding)
	}
}

func TestProblemsNameRowAndColumn(t *testing.T) {
	t.Parallel()
	got := previewOf(t, "email,id\na@example.org,#N/A\nA@example.org,1.23457E+15\nnobody,x\nb@example.org,x,y\n", Options{}).Problems
	want := []Problem{{2, "id", "#N/A"}, {3, "id", "shortened"}, {3, "email", "also in row 2"}, {4, "email", "not an email address"}, {5, "", "has 3 cells"}}
	require.Len(t, got, len(want))
	for i, p := range want {
		require.Contains(t, got[i].Message, p.Message)
		require.Equal(t, []any{p.Row, p.Column}, []any{got[i].Row, got[i].Column})
	}
}

func TestUnreadableFileNamesTheCause(t *testing.T) {
	t.Parallel()
	book := rawWorkbook(t, "<row><c><v>1</v></c></row>")
	for _, c := range [][2]string{
		{"", "empty"}, {"\ufeff ,\r\n", "empty"}, {"%PDF-1.7", "PDF"}, {"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"},
		{"\xd0\xcf\x11\xe0" + encoded(t, "utf-16le", "EncryptedPackage"), "password"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00\x03", "binary"}, {"<html><table>", "web page"}, {`[ {"a":1}]`, "JSON"},
		{string(zipOf(t, map[string]string{"content.xml": ""})), "not a spreadsheet"}, {string(zipOf(t, map[string]string{"a.csv": ""})), "zip archive"},
		{string(book[:len(book)-30]), "damaged"}, {string(rawWorkbook(t, `<row><c t="s"><v>9</v></c></row>`)), "damaged"},
		{"a,b\n1,2\n\"3,4\n5,6\n", "row 3 is never closed"}, {"a,b\n\"1,2\n3,\"4\"\n", "row 2 do not pair up"},
	} {
		_, err := Open([]byte(c[0]), Options{})
		require.ErrorContains(t, err, c[1])
		require.True(t, fault.Is(err, fault.KindInvalid))
	}
}

func TestWrongOptionBlamesItsField(t *testing.T) {
	t.Parallel()
	for field, o := range map[string]Options{
		"encoding": {Encoding: "klingon"}, "delimiter": {Delimiter: '"'}, "date_order": {DateOrder: "x"}, "decimal": {Decimal: "x"}, "header_row": {HeaderRow: 9},
	} {
		_, err := Open([]byte(tidy), o)
		require.Equal(t, field, fault.As(err).Fields[0].Field)
	}
}

func TestLimitsAreExact(t *testing.T) {
	t.Parallel()
	rows, columns := "h\n"+strings.Repeat("x\n", MaxRows), strings.Repeat("x,", MaxColumns)
	require.Equal(t, MaxRows, open(t, rows, Options{}).Detected.Rows)
	require.Len(t, open(t, columns+",,,", Options{}).Columns, MaxColumns)
	for _, c := range []struct {
		data []byte
		kind fault.Kind
	}{
		{[]byte(rows + "x"), fault.KindOverLimit}, {[]byte(columns + "x"), fault.KindOverLimit},
		{make([]byte, MaxBytes+1), fault.KindTooLarge}, {bytes.Repeat([]byte("x"), MaxCellBytes+1), fault.KindTooLarge},
	} {
		_, err := Open(c.data, Options{})
		require.True(t, fault.Is(err, c.kind), "%v", err)
	}
}

func TestCSVSpectrum(t *testing.T) {
	t.Parallel()
	if os.Getenv("LAUREL_VECTORS") == "" {
		t.Skip("LAUREL_VECTORS is not set")
	}
	dir := filepath.Join(os.Getenv("LAUREL_VECTORS"), "csv-spectrum")
	paths, _ := filepath.Glob(filepath.Join(dir, "csvs", "*.csv"))
	require.NotEmpty(t, paths)
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".csv")
		if name == "location_coordinates" { // its expected file has another phone number
			continue
		}
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		expected, err := os.ReadFile(filepath.Join(dir, "json", name+".json"))
		require.NoError(t, err)
		var want []map[string]string
		require.NoError(t, json.Unmarshal(bytes.ReplaceAll(expected, []byte(`\r\n`), []byte(`\n`)), &want))
		require.Equal(t, want, previewOf(t, data, Options{}).Rows, name)
	}
}
