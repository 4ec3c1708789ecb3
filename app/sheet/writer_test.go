package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// TestMain fixes the seed of the property tests. -rapid.seed chooses another.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func written(t require.TestingT, delimiter rune, rows [][]string) string {
	var out strings.Builder
	w := NewWriter(&out)
	w.Delimiter = delimiter
	for _, row := range rows {
		require.NoError(t, w.Write(row...))
	}
	require.NoError(t, w.Flush())
	return out.String()
}

func TestExportOpensSafelyInExcel(t *testing.T) {
	t.Parallel()
	got := written(t, 0, [][]string{{"Zoë", "=1+1", " @x", "\t-2", "007", "12", "'t Hooft", `a;"b"`}})
	require.Equal(t, "\ufeffZoë,'=1+1,' @x,'-2,'007,12,'t Hooft,\"a;\"\"b\"\"\"\r\n", got)
}

func drawTable(t *rapid.T) [][]string {
	cell := rapid.Map(rapid.StringOfN(rapid.RuneFrom([]rune("aé€07E.,;|\t\n\"'=+-@ <")), 0, 8, -1), clean)
	rows := [][]string{{"name", "email", "note"}}
	for i := range rapid.IntRange(1, 8).Draw(t, "rows") {
		rows = append(rows, []string{cell.Draw(t, "name"), fmt.Sprintf("p%d@example.org", i), cell.Draw(t, "note")})
	}
	return rows
}

func TestExportReadsBackTheSameAndHoldsNoFormula(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		rows, delimiter := drawTable(t), rapid.SampledFrom(delimiters).Draw(t, "delimiter")
		text := written(t, delimiter, rows)
		require.Equal(t, rows, table(open(t, text, Options{})))

		// Another program opens the export and saves it in its own way.
		reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))
		reader.Comma = delimiter
		seen, err := reader.ReadAll()
		require.NoError(t, err)
		for _, row := range seen {
			for _, cell := range row {
				require.NotRegexp(t, `^\s*[=+@-]`, cell)
			}
		}
		var again bytes.Buffer
		again.WriteString(rapid.SampledFrom([]string{"", "\n", "A title\n\n"}).Draw(t, "title"))
		writer := csv.NewWriter(&again)
		writer.Comma, writer.UseCRLF = rapid.SampledFrom(delimiters).Draw(t, "saved with"), rapid.Bool().Draw(t, "CRLF")
		require.NoError(t, writer.WriteAll(seen))
		encoding := rapid.SampledFrom([]string{"utf-8", "utf-16le", "windows-1252"}).Draw(t, "encoding")
		require.Equal(t, rows, table(open(t, encoded(t, encoding, again.String()), Options{Encoding: encoding})))
	})
}
