package sheet

import (
	"archive/zip"
	"bytes"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// merge is a cell that also covers the rows below it.
type merge struct{ position, lastRow int }

// fillDown repeats each merged cell in the rows that it covers, unless those are otherwise empty.
func fillDown(from source) source {
	type carried struct {
		merge
		text, shown string
		exact       bool
	}
	return func(yield func(record) bool) error {
		var open []carried
		return from(func(r record) bool {
			kept := open[:0]
			for _, c := range open {
				if c.lastRow < r.number {
					continue
				}
				kept = append(kept, c)
				r.put(c.position, c.text)
				r.show(c.position, c.shown)
				if c.exact {
					r.exact.add(c.position)
				}
			}
			open = kept
			for _, m := range r.merges {
				if r.cell(m.position) != "" && len(open) < MaxColumns {
					open = append(open, carried{m, r.cell(m.position), r.shown[m.position], r.exact.has(m.position)})
				}
			}
			return yield(r)
		})
	}
}

// mergesOf reads a worksheet's downward merges, by their first row. They come after all of its rows.
func mergesOf(part *zip.File) (map[int][]merge, error) {
	merges, count := map[int][]merge{}, 0
	return merges, walk(part, func(t *tags) error {
		t.skipTo("mergeCells")
		for t.next() {
			if !t.is("mergeCell") {
				continue
			}
			from, to, _ := bytes.Cut(t.attr("ref"), []byte(":"))
			first, last, position := rowOf(from), rowOf(to), columnOf(from)
			if last <= first || position < 0 || position >= MaxColumns {
				continue
			}
			count++
			if count > 2*MaxRows {
				return fault.OverLimit("The sheet has more than 500,000 merged cells. Split it into smaller files.")
			}
			merges[first] = append(merges[first], merge{position, last})
		}
		return nil
	})
}

// rowOf turns a reference such as AB12 into 12, or 0.
func rowOf(reference []byte) int {
	row, _ := strconv.Atoi(strings.TrimLeft(string(reference), "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
	return row
}
