package sheet

import (
	"archive/zip"
	"bytes"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// odsSheets lists the sheets of an OpenDocument spreadsheet, which has them all in one part.
func odsSheets(content *zip.File) (sheets []worksheet, err error) {
	hiddenStyles := map[string]bool{}
	var style string
	var isSpreadsheet bool
	err = walk(content, func(t *tags) error {
		for t.next() && len(sheets) < maxParts && len(hiddenStyles) < maxParts {
			switch {
			case t.is("spreadsheet"):
				isSpreadsheet = true
			case t.is("style"):
				style = string(t.attr("name"))
			case t.is("table-properties") && string(t.attr("display")) == "false":
				hiddenStyles[style] = true
			case t.is("table") && isSpreadsheet:
				index := len(sheets)
				sheets = append(sheets, worksheet{
					name: clean(strings.ToValidUTF8(string(t.attr("name")), "")), hidden: hiddenStyles[string(t.attr("style-name"))],
					open: func() (source, error) { return fillDown(odsSource(content, index)), nil },
				})
			}
		}
		return nil
	})
	if err == nil && len(sheets) == 0 {
		err = unreadable("The file is an OpenDocument file, but not a spreadsheet.")
	}
	return sheets, err
}

// repeats reads how often a row or a cell stands, which is how a sheet pads itself to its edges.
func repeats(t *tags, name string) int {
	n, _ := strconv.Atoi(string(t.attr(name))) // without it, once
	return min(max(n, 1), 1<<24)
}

func odsSource(content *zip.File, index int) source {
	return func(yield func(record) bool) error {
		return walk(content, func(t *tags) error {
			for seen := 0; t.next(); {
				if !t.is("table") {
					continue
				}
				if seen == index {
					return odsRows(t, yield)
				}
				seen++
			}
			return damaged()
		})
	}
}

func odsRows(t *tags, yield func(record) bool) error {
	var r record
	var cell odsCell
	last, times, position, size := 0, 1, 0, 0
	for !t.closes("table") {
		if !t.next() {
			return damaged()
		}
		if t.is("table-row") {
			visibility := string(t.attr("visibility"))
			r = record{number: last + 1, cells: r.cells[:0], hidden: visibility != "" && visibility != "visible"}
			times, position = repeats(t, "number-rows-repeated"), 0
			last += times
		}
		if t.is("table-cell") || t.is("covered-table-cell") {
			covered, across, down := t.is("covered-table-cell"), repeats(t, "number-columns-repeated"), repeats(t, "number-rows-spanned")
			cell.read(t)
			for i := 0; i < across && len(cell.value) > 0 && !covered; i++ {
				size += len(cell.value) * times
				if size > MaxUnpackedBytes {
					return unpacksTooLarge()
				}
				if err := cell.copyTo(&r, position+i, down); err != nil {
					return err
				}
			}
			position += across
		}
		if t.closes("table-row") && len(r.cells) > 0 {
			for ; r.number <= last; r.number++ {
				if !yield(r) {
					return nil
				}
			}
		}
	}
	return nil
}

// odsCell is one cell, with buffers that the next reuses.
type odsCell struct {
	value, shown        []byte
	exact, hasParagraph bool
}

// read takes the cell that t is at. Its value is spelt as an xlsx cell's would be.
func (c *odsCell) read(t *tags) {
	element, kind := string(t.name), string(t.attr("office:value-type"))
	formula := t.attr("formula") != nil
	c.value, c.exact = c.value[:0], false
	switch kind {
	case "float", "currency", "percentage":
		c.value, c.exact = append(c.value, numberFormat{percent: kind == "percentage"}.value(string(t.attr("office:value")), false)...), true
	case "date":
		c.value = append(c.value, odsDate(string(t.attr("date-value")))...)
	case "boolean":
		c.value = append(c.value, t.attr("boolean-value")...)
	}
	c.readText(t, element)
	switch {
	case kind == "boolean":
		c.shown = c.shown[:0]
	case bytes.HasPrefix(c.shown, []byte("#")) && formula && !bytes.HasPrefix(c.shown, []byte("##")): // an error, whose value is 0
		c.value, c.exact = append(c.value[:0], c.shown...), false
	case formula && kind == "" && len(c.shown) == 0 && !c.hasParagraph:
		c.value = append(c.value, uncalculated...)
	case len(c.value) == 0:
		c.value = append(c.value, c.shown...)
	}
}

func (c *odsCell) readText(t *tags, element string) {
	c.shown, c.hasParagraph = c.shown[:0], false
	inParagraph, aside := false, "" // a comment or a drawing in the cell has paragraphs too
	for !t.closes(element) && t.next() {
		if inParagraph && aside == "" && len(c.shown) <= MaxCellBytes {
			c.shown = append(c.shown, t.text...)
		}
		switch name := string(t.name); {
		case aside != "":
			if t.closes(aside) {
				aside = ""
			}
		case (name == "annotation" || name == "frame" || name == "custom-shape" || name == "ruby-text") && !t.ends:
			aside = name
		case name == "p":
			if t.opens && c.hasParagraph {
				c.shown = append(c.shown, '\n')
			}
			inParagraph, c.hasParagraph = !t.ends, true
		case t.is("s"):
			c.shown = append(c.shown, ' ')
		case t.is("tab"):
			c.shown = append(c.shown, '\t')
		case t.is("line-break"):
			c.shown = append(c.shown, '\n')
		}
	}
	if !utf8.Valid(c.shown) {
		c.shown = bytes.ToValidUTF8(c.shown, []byte("\ufffd"))
	}
}

func (c *odsCell) copyTo(r *record, position, rows int) error {
	if err := r.set(position, bytes.ToValidUTF8(c.value, []byte("\ufffd"))); err != nil {
		return err
	}
	if position >= MaxColumns { // so it was only spaces
		return nil
	}
	if c.exact {
		r.exact.add(position)
	}
	if !bytes.Equal(c.shown, c.value) && len(c.shown) < 256 && !bytes.HasPrefix(c.shown, []byte("##")) {
		r.show(position, clean(string(c.shown)))
	}
	if rows > 1 {
		r.merges = append(r.merges, merge{position, r.number + rows - 1})
	}
	return nil
}

func odsDate(stored string) string {
	moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(stored, "Z"))
	if err != nil { // it is a day alone
		return stored
	}
	return strings.TrimSuffix(moment.Round(time.Second).Format(time.DateTime), " 00:00:00")
}
