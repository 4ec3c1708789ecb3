package sheet

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"time"
)

// maxSheetRows is the most that a spreadsheet program opens.
const maxSheetRows = 1 << 20

const (
	xmlStart  = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`
	mainSpace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	relsStart = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	partType  = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// The styles of cells, by their places in styles.xml.
const (
	textStyle = 1 + iota
	headingStyle
	dateStyle
)

// fixedParts are all of a workbook but its one sheet.
var fixedParts = [][2]string{
	{"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + partType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + partType + `worksheet+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + partType + `styles+xml"/></Types>`},
	{"_rels/.rels", relsStart + `<Relationship Id="rId1" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook ` + mainSpace + ` xmlns:r="` + relations + `"><sheets><sheet name="Laurel" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", relsStart + `<Relationship Id="rId1" Type="` + relations + `/worksheet" Target="worksheets/sheet1.xml"/>` +
		`<Relationship Id="rId2" Type="` + relations + `/styles" Target="styles.xml"/></Relationships>`},
	{"xl/styles.xml", `<styleSheet ` + mainSpace + `><numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd"/></numFmts>` +
		`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs><cellXfs count="4"><xf/>` +
		`<xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="49" fontId="1" applyFont="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs></styleSheet>`},
}

// workbookWriter streams a workbook of one sheet. Its text is inline, so nothing waits in memory, and no cell is a formula.
type workbookWriter struct {
	archive *zip.Writer
	out     *bufio.Writer // which keeps its first error
	rows    int
}

func newWorkbookWriter(w io.Writer) (*workbookWriter, error) {
	archive := zip.NewWriter(w)
	for _, part := range fixedParts {
		entry, err := archive.Create(part[0])
		if err != nil {
			return nil, err
		}
		if _, err := io.WriteString(entry, xmlStart+part[1]); err != nil {
			return nil, err
		}
	}
	entry, err := archive.Create("xl/worksheets/sheet1.xml")
	if err != nil {
		return nil, err
	}
	out := bufio.NewWriter(entry)
	_, err = out.WriteString(xmlStart + `<worksheet ` + mainSpace + `><sheetViews><sheetView workbookViewId="0">` +
		`<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>` +
		`<sheetFormatPr defaultColWidth="22" defaultRowHeight="15"/><sheetData>`)
	return &workbookWriter{archive: archive, out: out}, err
}

func (w *workbookWriter) printf(format string, args ...any) {
	_, _ = fmt.Fprintf(w.out, format, args...) // the write that ends the row returns its error
}

func (w *workbookWriter) WriteRow(cells ...Cell) error {
	w.rows++
	w.printf(`<row r="%d">`, w.rows)
	style := textStyle
	if w.rows == 1 {
		style = headingStyle
	}
	for position, cell := range cells {
		place := columnLetters(position) + strconv.Itoa(w.rows)
		if serial, isDate := cell.serial(); isDate {
			w.printf(`<c r="%s" s="%d"><v>%d</v></c>`, place, dateStyle, serial)
		} else if cell.text != "" {
			w.printf(`<c r="%s" s="%d" t="inlineStr"><is><t xml:space="preserve">`, place, style)
			text := escapedCharacter.ReplaceAllString(cell.text, "_x005F$0") // or it would be read as one
			_ = xml.EscapeText(w.out, []byte(text))                          // the write below returns its error
			w.out.WriteString("</t></is></c>")
		}
	}
	_, err := w.out.WriteString("</row>")
	return err
}

func (w *workbookWriter) Close() error {
	w.out.WriteString("</sheetData></worksheet>")
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.archive.Close()
}

// serial counts a date's days as spreadsheets do. They disagree about the first months of 1900, so those stay text.
func (c Cell) serial() (days int64, ok bool) {
	if !c.date || c.text < "1900-03-01" {
		return 0, false
	}
	day, err := time.Parse(time.DateOnly, c.text)
	const secondsADay, daysBefore1970 = 24 * 60 * 60, 25569
	return day.Unix()/secondsADay + daysBefore1970, err == nil
}
