package sheet

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// checkAnyFile holds for any bytes: a fault, or rows of storable text in order.
func checkAnyFile(t *testing.T, data []byte) {
	file, err := Open(data, Options{})
	if err != nil {
		require.NotNil(t, fault.As(err), "%v", err)
		return
	}
	last := file.Detected.HeaderRow
	for row := range file.Rows() {
		require.Greater(t, row.Number, last)
		last = row.Number
		for i, cell := range row.Cells {
			require.True(t, fault.IsText(cell), "%q", cell)
			if number, err := file.Number(row, i); err == nil {
				require.True(t, json.Valid([]byte(number)), number)
			}
			if _, err := file.Date(row, i); err != nil {
				require.NotNil(t, fault.As(err))
			}
		}
	}
	require.Len(t, previewOf(t, data, Options{}).Rows, file.Detected.Rows)
}

func FuzzOpen(f *testing.F) {
	for _, seed := range []string{tidy, "sep=;\ra;b\r\"1,5\";01/02/24 9:00", "\xff\xfea\x00\n\x00", "email\n\"A\" <a@example.org>,1e3,=\"0\""} {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkAnyFile)
}

// FuzzWorksheet starts inside the archive, whose checksums would stop FuzzOpen.
func FuzzWorksheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="s"><v>0</v></c></row><row><c s="1"><f/><v>1.5</v></c><c t="inlineStr"><is><t>&amp;_x0041_</t></is></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { checkAnyFile(t, rawWorkbook(t, rows, "<t>a</t>")) })
}
