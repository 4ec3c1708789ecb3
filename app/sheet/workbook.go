package sheet

import (
	"archive/zip"
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// workbook is what the cells of an xlsx file refer to.
type workbook struct {
	parts    map[string]*zip.File
	sheets   []worksheet
	strings  []byte   // the shared strings, end to end
	ends     []uint32 // where each one ends
	styles   []numberFormat
	from1904 bool
}

type worksheet struct {
	name   string
	hidden bool
	open   func() (source, error)
}

// Bounds on what a small archive can make us hold. No workbook within the other limits comes near them.
const (
	maxParts         = 10_000
	maxSharedStrings = 5_000_000
	maxStyles        = 1 << 17
)

func damaged() error {
	return fault.Invalid("The workbook is damaged or was cut short. Open it in a spreadsheet, save it again and upload that.")
}

func unpacksTooLarge() error {
	return fault.TooLarge("The workbook unpacks to more than %d MiB. Split it, or save the list as CSV.", MaxUnpackedBytes>>20)
}

func (f *File) openWorkbook(data []byte) error {
	w := &workbook{}
	if err := w.unpack(data); err != nil {
		return err
	}
	var err error
	if content := w.parts["content.xml"]; content != nil {
		f.Detected.Format = ODS
		w.sheets, err = odsSheets(content)
	} else {
		err = w.load()
	}
	if err != nil {
		return err
	}
	for _, s := range w.sheets {
		if !s.hidden {
			f.Detected.Sheets = append(f.Detected.Sheets, s.name)
		}
	}
	name := strings.TrimSpace(f.options.Sheet)
	i := slices.IndexFunc(w.sheets, func(s worksheet) bool { return strings.EqualFold(s.name, name) })
	if name == "" {
		var others []string
		i, others = w.likeliestSheet()
		if len(others) > 0 {
			f.warn(0, "", "Laurel read the sheet %s, and left out %s.", quote(w.sheets[i].name), strings.Join(others, ", "))
		}
	}
	if i < 0 {
		return fault.Field("sheet", "The workbook has no sheet named %s. It has: %s.", quote(f.options.Sheet), strings.Join(f.Detected.Sheets, ", "))
	}
	f.Detected.Sheet = w.sheets[i].name
	f.source, err = w.sheets[i].open()
	return err
}

// likeliestSheet passes over a cover sheet, and one of trainers. It also names the others that list people.
func (w *workbook) likeliestSheet() (best int, others []string) {
	if len(w.sheets) == 1 {
		return 0, nil
	}
	scores := slice.Map(w.sheets[:min(len(w.sheets), 20)], worksheet.likelihood)
	best = slices.Index(scores, slices.Max(scores))
	for i, score := range scores {
		if i != best && score >= hasNames {
			others = append(others, quote(w.sheets[i].name))
		}
	}
	return best, others
}

// How likely a sheet is to be the list of people.
const (
	isHidden = iota
	isEmpty
	hasAnything
	hasNames
	isSetApart
	hasAddresses
	hasEmailColumn
)

func (s worksheet) likelihood() int {
	if s.hidden {
		return isHidden
	}
	var head []record
	rows, err := s.open()
	if err == nil {
		head, err = sample(rows)
	}
	switch {
	case len(head) == 0 && err == nil:
		return isEmpty
	case len(head) == 0:
		return hasAnything
	}
	var headings []string
	if h := findHeader(head); h >= 0 {
		headings = head[h].cells
	}
	addresses := slices.ContainsFunc(head, record.hasAddress)
	switch {
	case addresses && setApart(s.name):
		return isSetApart
	case addresses && slices.ContainsFunc(headings, isEmailHeading):
		return hasEmailColumn
	case addresses:
		return hasAddresses
	case slices.ContainsFunc(headings, isNameHeading):
		return hasNames
	}
	return hasAnything
}

// unpack lists the parts. The sizes they declare are binding, so an inflated file is refused unread.
func (w *workbook) unpack(data []byte) error {
	if bytes.Count(data, []byte("PK\x01\x02")) > maxParts {
		return fault.OverLimit("The workbook has more than 10,000 parts. Save the list as CSV.")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged()
	}
	w.parts = map[string]*zip.File{}
	var size uint64
	for _, part := range archive.File {
		if part.Flags&1 != 0 {
			return encrypted()
		}
		size += min(part.UncompressedSize64, MaxUnpackedBytes+1)
		if size > MaxUnpackedBytes {
			return unpacksTooLarge()
		}
		w.parts[partKey(part.Name)] = part
	}
	switch {
	case w.parts["content.xml"] != nil:
		return nil
	case w.parts["index/document.iwa"] != nil:
		return unreadable("The file is an Apple Numbers file.")
	case w.parts["xl/workbook.bin"] != nil:
		return unreadable("The file is an Excel binary workbook (.xlsb).")
	case w.parts["word/document.xml"] != nil:
		return unreadable("The file is a Word document.")
	case w.parts["xl/workbook.xml"] == nil:
		return unreadable("The file is a zip archive, not a workbook.")
	}
	return nil
}

func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (w *workbook) load() error {
	relations := w.parts["xl/_rels/workbook.xml.rels"]
	if relations == nil {
		return damaged()
	}
	sheetParts := map[string]*zip.File{}
	stringsPart, stylesPart := w.parts["xl/sharedstrings.xml"], w.parts["xl/styles.xml"]
	err := walk(relations, func(t *tags) error {
		for t.next() && len(sheetParts) < maxParts {
			if !t.is("Relationship") {
				continue
			}
			target := string(t.attr("Target"))
			if !strings.HasPrefix(target, "/") {
				target = path.Join("xl", target)
			}
			part := w.parts[partKey(target)]
			switch path.Base(string(t.attr("Type"))) {
			case "worksheet":
				sheetParts[string(t.attr("Id"))] = part
			case "sharedStrings":
				stringsPart = part
			case "styles":
				stylesPart = part
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	err = walk(w.parts["xl/workbook.xml"], func(t *tags) error {
		for t.next() && len(w.sheets) < maxParts {
			if t.is("workbookPr") && t.flag("date1904") {
				w.from1904 = true
			} else if part := sheetParts[string(t.attr("id"))]; t.is("sheet") && part != nil {
				state := string(t.attr("state"))
				name := clean(strings.ToValidUTF8(string(t.attr("name")), ""))
				w.sheets = append(w.sheets, worksheet{name, state != "" && state != "visible", func() (source, error) { return w.open(part) }})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(w.sheets) == 0 {
		return damaged()
	}
	if stylesPart != nil {
		if err := walk(stylesPart, w.loadStyles); err != nil {
			return err
		}
	}
	if stringsPart != nil {
		return walk(stringsPart, w.loadStrings)
	}
	return nil
}

func (w *workbook) loadStrings(t *tags) error {
	var text []byte
	for t.next() {
		if !t.is("si") {
			continue
		}
		text = richText(t, "si", text[:0])
		if len(w.strings)+len(text) > MaxBytes || len(w.ends) == maxSharedStrings {
			return fault.TooLarge("The workbook holds more than %d MiB of text. Split it into smaller files.", MaxBytes>>20)
		}
		w.strings = append(w.strings, text...)
		w.ends = append(w.ends, uint32(len(w.strings)))
	}
	return nil
}
