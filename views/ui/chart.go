package ui

import (
	"cmp"
	"strconv"
)

// Point is one bar of a chart. Text, such as "2.5 days", is shown in place of the bare value.
type Point struct {
	Label string
	Value int
	Text  string
}

func (p Point) text() string { return cmp.Or(p.Text, Count(p.Value)) }

func highest(points []Point) (top Point) {
	for _, p := range points {
		if p.Value > top.Value {
			top = p
		}
	}
	return top
}

// percent is a length in SVG, which lets a chart stretch while its corners stay round.
func percent(part float64, whole int) string {
	return strconv.FormatFloat(100*max(part, 0)/float64(max(whole, 1)), 'f', 2, 64) + "%"
}
