package sheet

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func sampleFiles(b *testing.B, rows int) map[Format][]byte {
	var text, xml strings.Builder
	var shared []string
	add := func(cells ...string) {
		text.WriteString(strings.Join(cells, ";") + "\r\n")
		xml.WriteString("<row>")
		for i, cell := range cells {
			fmt.Fprintf(&xml, `<c r="%s%d" t="s"><v>%d</v></c>`, columnLetters(i), len(shared)/len(cells)+1, len(shared))
			shared = append(shared, "<t>"+cell+"</t>")
		}
		xml.WriteString("</row>")
	}
	add("name", "email", "number", "passed", "score", "note")
	for i := range rows {
		add(fmt.Sprint("Zoë Müller ", i), fmt.Sprintf("p%d@example.org", i), fmt.Sprintf("%07d", i), fmt.Sprintf("%02d.03.2024", i%28+1), fmt.Sprintf("%d,5", i%100), "Evening class")
	}
	return map[Format][]byte{CSV: []byte(text.String()), XLSX: rawWorkbook(b, xml.String(), shared...)}
}

// BenchmarkRead opens a file and then reads every row.
func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		files := sampleFiles(b, rows)
		for _, format := range []Format{CSV, XLSX} {
			b.Run(fmt.Sprint(format, "/", rows), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					read := 0
					for range open(b, files[format], Options{}).Rows() {
						read++
					}
					require.Equal(b, rows, read)
				}
			})
		}
	}
}
