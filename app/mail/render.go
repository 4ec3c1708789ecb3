package mail

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const defaultAccent = "#1f5c45"

//go:embed layout.html
var layoutSource string

var (
	// The source is indented for its readers, which every message need not carry.
	layout        = template.Must(template.New("mail").Parse(regexp.MustCompile(`\n\s+`).ReplaceAllString(layoutSource, "\n")))
	colourPattern = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)
)

// view is a message with what the layout works out from it.
type view struct {
	Message
	Accent, OnAccent template.CSS
	Lines            [][]string // of each paragraph
}

// Render returns the two bodies of a message.
func Render(m Message) (text, html string) {
	m.Heading = cmp.Or(m.Heading, m.Subject)
	m.Button.Label = cmp.Or(m.Button.Label, "Open")
	accent := defaultAccent
	if colourPattern.MatchString(m.Sender.Colour) {
		accent = m.Sender.Colour
	}
	v := view{Message: m, Accent: template.CSS(accent), OnAccent: legibleOn(accent)}
	for _, paragraph := range m.Paragraphs {
		v.Lines = append(v.Lines, strings.Split(paragraph, "\n"))
	}
	var page strings.Builder
	page.Grow(2 * len(layoutSource))
	if err := layout.Execute(&page, v); err != nil {
		panic(err) // the layout is fixed, and reads only strings
	}
	return plainText(m), page.String()
}

func plainText(m Message) string {
	var facts strings.Builder
	for _, fact := range m.Facts {
		fmt.Fprintf(&facts, "%s: %s\n", fact.Label, fact.Value)
	}
	blocks := append([]string{m.Heading}, m.Paragraphs...)
	blocks = append(blocks, facts.String(), m.Code)
	if m.Button.URL != "" {
		blocks = append(blocks, m.Button.Label+":\n"+m.Button.URL)
	}
	blocks = append(blocks, m.Footnote)
	if m.Sender.Name != "" {
		blocks = append(blocks, "Sent by "+m.Sender.Name)
	}
	blocks = slices.DeleteFunc(blocks, func(block string) bool { return block == "" })
	for i, block := range blocks {
		blocks[i] = strings.TrimSpace(block)
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

// legibleOn returns white or black, whichever has WCAG's contrast of 4.5 on a #rrggbb ground.
func legibleOn(ground string) template.CSS {
	var luminance float64
	for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
		value, _ := strconv.ParseUint(ground[1+2*i:3+2*i], 16, 8)
		if channel := float64(value) / 255; channel <= 0.04045 {
			luminance += weight * channel / 12.92
		} else {
			luminance += weight * math.Pow((channel+0.055)/1.055, 2.4)
		}
	}
	if 1.05/(luminance+0.05) >= 4.5 {
		return "#ffffff"
	}
	return "#000000"
}
