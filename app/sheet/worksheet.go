package sheet

import (
	"archive/zip"
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

func (w *workbook) open(part *zip.File) (source, error) {
	merges, err := mergesOf(part)
	return fillDown(w.source(part, merges)), err
}

func (w *workbook) source(part *zip.File, merges map[int][]merge) source {
	return func(yield func(record) bool) error {
		return walk(part, func(t *tags) error {
			var r record
			var value []byte
			position, size, ended := 0, 0, false
			for t.next() {
				switch {
				case t.is("row"):
					number, _ := strconv.Atoi(string(t.attr("r")))
					if number > 1<<30 {
						return damaged()
					}
					r = record{number: max(number, r.number+1), cells: r.cells[:0], hidden: t.flag("hidden")}
					r.merges, position = merges[r.number], 0
				case t.is("c"):
					if at := columnOf(t.attr("r")); at >= 0 {
						position = at
					}
					text, shown, exact, err := w.cell(t, &value)
					if err != nil {
						return err
					}
					size += len(text)
					if size > MaxUnpackedBytes { // every cell can name the same long text
						return unpacksTooLarge()
					}
					if !utf8.Valid(text) {
						text = bytes.ToValidUTF8(text, []byte("\ufffd"))
					}
					if err := r.set(position, text); err != nil {
						return err
					}
					if exact && position < MaxColumns {
						r.exact.add(position)
						r.show(position, shown)
					}
					position++
				case t.closes("row"):
					if len(r.cells) > 0 && r.number > 0 && !yield(r) {
						return nil
					}
					r.cells = r.cells[:0]
				case t.closes("sheetData"):
					ended = true // reading on lets archive/zip check the part's checksum
				}
			}
			if !ended {
				return damaged()
			}
			return nil
		})
	}
}

// columnOf turns a reference such as AB12 into a position, or -1.
func columnOf(reference []byte) int {
	n := 0
	for _, b := range reference[:min(len(reference), 4)] {
		if b < 'A' || b > 'Z' {
			break
		}
		n = n*26 + int(b-'A') + 1
	}
	return n - 1
}

// cell reads the <c> element that t is at, using buffer for its value. Exact says that it is a number, which its format may show otherwise.
func (w *workbook) cell(t *tags, buffer *[]byte) (text []byte, shown string, exact bool, err error) {
	if t.ends {
		return nil, "", false, nil
	}
	kind := string(t.attr("t"))
	style := 0
	if s := t.attr("s"); s != nil {
		style, _ = strconv.Atoi(string(s))
	}
	value, formula := (*buffer)[:0], false
	for t.next() && !t.closes("c") {
		switch {
		case t.closes("v"):
			value = append(value[:0], bytes.TrimSpace(t.text)...)
			formula = formula && kind != "str" // which may well be empty
		case t.is("is"):
			value = richText(t, "is", value[:0])
		case t.is("f"):
			formula = true
		}
	}
	*buffer = value
	switch {
	case len(value) == 0 && formula:
		return []byte(uncalculated), "", false, nil
	case len(value) == 0:
		return nil, "", false, nil
	case kind == "s":
		i, err := strconv.Atoi(string(value))
		if err != nil {
			return nil, "", false, damaged()
		}
		if i < 0 || i >= len(w.ends) {
			return nil, "", false, damaged()
		}
		if i == 0 {
			return w.strings[:w.ends[0]], "", false, nil
		}
		return w.strings[w.ends[i-1]:w.ends[i]], "", false, nil
	case kind == "b":
		return strconv.AppendBool(nil, string(value) == "1" || string(value) == "true"), "", false, nil
	case kind == "d":
		if day, clock, _ := strings.Cut(string(value), "T"); strings.Trim(clock, "0:.Z") == "" {
			return []byte(day), "", false, nil
		}
	case kind == "" || kind == "n":
		var format numberFormat
		if style >= 0 && style < len(w.styles) {
			format = w.styles[style]
		}
		return []byte(format.value(string(value), w.from1904)), format.shown(string(value), w.from1904), true, nil
	}
	return value, "", false, nil
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// richText joins the runs of a string, leaving out the reading aids that Japanese Excel stores with it.
func richText(t *tags, element string, text []byte) []byte {
	phonetic := false
	for !t.closes(element) && t.next() {
		switch {
		case string(t.name) == "rPh":
			phonetic = !t.ends
		case t.closes("t") && !t.opens && !phonetic && len(text) <= MaxCellBytes:
			text = append(text, t.text...)
		}
	}
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapedCharacter.ReplaceAllFunc(text, func(escape []byte) []byte {
		code, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
		return utf8.AppendRune(nil, rune(code))
	})
}
