package sheet

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

func zipOf(t testing.TB, parts map[string]string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range parts {
		header := &zip.FileHeader{Name: name}
		if len(content) > 1<<16 { // a compressor for each small part would slow fuzzing
			header.Method = zip.Deflate
		}
		w, err := archive.CreateHeader(header)
		require.NoError(t, err)
		_, err = w.Write([]byte(content))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return packed.Bytes()
}

func rawWorkbook(t testing.TB, rows string, shared ...string) []byte {
	return zipOf(t, map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="A > B" r:id="r1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="r1" Type="a/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml":                   `<?xml version="1.0"?><worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
		"xl/sharedStrings.xml":       "<sst><si>" + strings.Join(shared, "</si><si>") + "</si></sst>",
	})
}

func saved(t testing.TB, book *excelize.File) []byte {
	buffer, err := book.WriteToBuffer()
	require.NoError(t, err)
	require.NoError(t, book.Close())
	return buffer.Bytes()
}

func TestWorkbookCellsReadAsTheyWereEntered(t *testing.T) {
	t.Parallel()
	day := time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC)
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		require.NoError(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		var want []string
		for i, c := range []struct {
			value        any
			format, text string
		}{
			{"Zoë & <Co>", "", "Zoë & <Co>"}, {"007", "", "007"}, {7, "00000", "00007"}, {12345, `000\-0000`, "001-2345"},
			{0.30000000000000004, "", "0.3"}, {1.234, `#,##0.00 "days"`, "1.234"}, {0.875, "0.0%", "87.5%"}, {123456789012345, "", "123456789012345"},
			{true, "", "true"}, {day, "", "2024-02-01"}, {day, "[$-409]mm/dd/yy;@", "2024-02-01"},
			{day.Add(90 * time.Minute), "d.m.yyyy h:mm", "2024-02-01 01:30:00"}, {1.5, "[h]:mm", "36:00"},
		} {
			column := columnLetters(i + 1)
			require.NoError(t, book.SetCellValue("Sheet1", column+"3", "heading "+column))
			require.NoError(t, book.SetCellValue("Sheet1", column+"5", c.value))
			if c.format != "" {
				style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
				require.NoError(t, err)
				require.NoError(t, book.SetCellStyle("Sheet1", column+"5", column+"5", style))
			}
			want = append(want, c.text)
		}
		require.NoError(t, book.SetCellValue("Sheet1", "A1", "A title"))
		file := open(t, saved(t, book), Options{Decimal: DecimalComma})
		rows := slices.Collect(file.Rows())
		require.Len(t, rows, 1)
		require.Equal(t, []any{5, want}, []any{rows[0].Number, rows[0].Cells})
		number, err := file.Number(rows[0], 5)
		require.NoError(t, err)
		require.EqualValues(t, "1.234", number, "a number cell is never ambiguous")
	}
}

func TestSheetWithRecipientsIsChosenUnlessOneIsNamed(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	_, err := book.NewSheet("People")
	require.NoError(t, err)
	require.NoError(t, book.SetCellValue("Sheet1", "A1", "Ask help@example.org"))
	require.NoError(t, book.SetSheetCol("People", "A1", &[]string{"email", "a@example.org"}))
	require.NoError(t, book.SetRowVisible("People", 2, false))
	data := saved(t, book)

	file := open(t, data, Options{})
	require.Equal(t, Detected{Format: XLSX, Sheet: "People", Sheets: []string{"Sheet1", "People"}, HeaderRow: 1, Rows: 1, Hidden: 1}, file.Detected)
	require.Equal(t, "Sheet1", open(t, data, Options{Sheet: "sheet1"}).Detected.Sheet)
	_, err = Open(data, Options{Sheet: "Other"})
	require.ErrorContains(t, err, "It has: Sheet1, People")
}

func TestWorkbooksOfOtherProgramsAreRead(t *testing.T) {
	t.Parallel()
	file := open(t, rawWorkbook(t, `
		<x:row><x:c t='s'><x:v>0</x:v></x:c><!-- a > b --><x:c t="inlineStr"><x:is><x:t><![CDATA[a<b>]]></x:t></x:is></x:c></x:row>
		<row/><row><c t="str"><f>A1</f><v>Jos&#233;</v></c><c t="d"><v>2024-02-01T00:00:00Z</v></c></row>
		<row><c t="s"><v>1</v></c><c><f>A1</f><v/></c><c r="XFD4" s="1"/></row>`,
		`<r><t>山</t></r><r><t>田</t></r><rPh><t>ヤマダ</t></rPh>`, `<t>one_x000D_&#10;two</t>`), Options{})
	require.Equal(t, [][]string{{"山田", "a<b>"}, {"José", "2024-02-01"}, {"one\ntwo", uncalculated}}, table(file))
	require.Equal(t, "A > B", file.Detected.Sheet)
	require.Contains(t, slices.Collect(file.Rows())[1].Problems[0].Message, "formula but no result")
}

func TestInflatedWorkbookIsRefused(t *testing.T) {
	t.Parallel()
	declaring := func(size uint64) []byte {
		honest := rawWorkbook(t, strings.Repeat("<row><c><v>1</v></c></row>", 100))
		source, err := zip.NewReader(bytes.NewReader(honest), int64(len(honest)))
		require.NoError(t, err)
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for _, part := range source.File {
			if part.Name == "xl/s.xml" {
				part.UncompressedSize64 = size
			}
			require.NoError(t, archive.Copy(part))
		}
		require.NoError(t, archive.Close())
		return packed.Bytes()
	}
	for _, c := range []struct {
		data    []byte
		kind    fault.Kind
		message string
	}{
		{declaring(MaxUnpackedBytes), fault.KindTooLarge, "200 MiB"},
		{rawWorkbook(t, "<row>"+strings.Repeat(`<c r="A1" t="s"><v>0</v></c>`, 2000)+"</row>", "<t>"+strings.Repeat("x", 120<<10)+"</t>"), fault.KindTooLarge, "200 MiB"},
		{declaring(100), fault.KindInvalid, "damaged"},
		{rawWorkbook(t, "", "<t>"+strings.Repeat("x", 2*maxToken)+"</t>"), fault.KindTooLarge, "128 KiB"},
		{rawWorkbook(t, `<row><c r="GS1"><v>1</v></c></row>`), fault.KindOverLimit, "200 columns"},
	} {
		_, err := Open(c.data, Options{})
		require.ErrorContains(t, err, c.message)
		require.True(t, fault.Is(err, c.kind))
	}
}
