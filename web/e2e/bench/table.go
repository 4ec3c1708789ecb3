package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// table is the figures beside their targets. A target of 0 is none.
type table []row

type row struct{ work, measured, must, aim string }

func (t *table) atMost(work string, value float64, unit string, must, aim float64) {
	t.add(work, value, unit, must, aim, func(target float64) bool { return value <= target })
}

func (t *table) atLeast(work string, value float64, unit string, must, aim float64) {
	t.add(work, value, unit, must, aim, func(target float64) bool { return value >= target })
}

func (t *table) note(work, measured string) { *t = append(*t, row{work: work, measured: measured}) }

func (t *table) add(work string, value float64, unit string, must, aim float64, meets func(float64) bool) {
	judge := func(target float64, miss string) string {
		switch {
		case target == 0:
			return ""
		case meets(target):
			return fmt.Sprintf("%g: met", target)
		}
		return fmt.Sprintf("%g: %s", target, miss)
	}
	*t = append(*t, row{work, fmt.Sprintf("%.2f %s", value, unit), judge(must, "MISSED"), judge(aim, "missed")})
}

func (t table) print(to io.Writer) error {
	var text strings.Builder
	text.WriteString("\nwork\tmeasured\tmust\taim\n")
	for _, r := range t {
		fmt.Fprintf(&text, "%s\t%s\t%s\t%s\n", r.work, r.measured, r.must, r.aim)
	}
	w := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(w, text.String())
	return errors.Join(err, w.Flush())
}
