package sheet_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/laurel-portal/laurel/app/sheet"
)

var awkwardTexts = []string{"=1+1", "+44 20", "-5", "@sum", "007", " <a & b> ", "two\nlines", "_x0041_", "李明"}

func exported(t *testing.T, format sheet.Format) *bytes.Buffer {
	var file bytes.Buffer
	w, err := sheet.NewRowWriter(&file, format)
	require.NoError(t, err)
	require.NoError(t, w.WriteRow(sheet.Text("Text"), sheet.Text("Day"), sheet.Text("No day")))
	for _, text := range awkwardTexts {
		require.NoError(t, w.WriteRow(sheet.Text(text), sheet.Date("2027-03-13"), sheet.Date("")))
	}
	require.NoError(t, w.Close())
	return &file
}

func TestAnotherReaderFindsRealDatesAndNoFormulaInAnExportedWorkbook(t *testing.T) {
	book, err := excelize.OpenReader(exported(t, sheet.XLSX))
	require.NoError(t, err)
	name := book.GetSheetName(0)
	value := func(column string, row int, raw bool) string {
		text, err := book.GetCellValue(name, fmt.Sprint(column, row), excelize.Options{RawCellValue: raw})
		require.NoError(t, err)
		return text
	}
	for n, text := range awkwardTexts {
		row := n + 2
		require.Equal(t, []string{text, "46459", "2027-03-13", ""}, []string{value("A", row, false), value("B", row, true), value("B", row, false), value("C", row, false)})
		formula, err := book.GetCellFormula(name, fmt.Sprint("A", row))
		require.NoError(t, err)
		require.Empty(t, formula)
	}
}

func TestNoCellOfAnExportedCSVStartsLikeAFormula(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(exported(t, sheet.CSV).Bytes(), []byte("\uFEFF")))).ReadAll()
	require.NoError(t, err)
	for n, row := range rows[1:] {
		require.NotRegexp(t, `^[=+@]`, row[0])
		require.Contains(t, row[0], awkwardTexts[n])
		require.Equal(t, "2027-03-13", row[1])
	}
}
