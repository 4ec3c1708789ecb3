package mail

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/message"
)

//go:embed layout.html
var layoutSource string

// The source is indented for its readers, which every message need not carry.
var layout = template.Must(template.New("mail").Parse(regexp.MustCompile(`\n\s+`).ReplaceAllString(layoutSource, "\n")))

// view is a message with what the layout works out from it.
type view struct {
	Message
	Language, CopyLink string
	Accent, OnAccent   template.CSS
	Lines              [][]string // of each paragraph
}

// Render returns the two bodies of a message, with the layout's own words in the given language.
func Render(m Message, language *message.Language) (text, html string) {
	m.Heading = cmp.Or(m.Heading, m.Subject)
	m.Button.Label = cmp.Or(m.Button.Label, language.Say("Open"))
	accent, chosen := colour.Parse(m.Sender.Colour)
	if !chosen {
		accent, _ = colour.Parse(colour.Default)
	}
	v := view{Message: m, Accent: template.CSS(colour.Hex(accent)), OnAccent: template.CSS(colour.Hex(colour.Ink(accent)))}
	v.Language, v.CopyLink = language.Tag(), language.Say("Or copy this address into your browser:")
	for _, paragraph := range m.Paragraphs {
		v.Lines = append(v.Lines, strings.Split(paragraph, "\n"))
	}
	var page strings.Builder
	page.Grow(2 * len(layoutSource))
	if err := layout.Execute(&page, v); err != nil {
		panic(err) // the layout is fixed, and reads only strings
	}
	return plainText(m, language), page.String()
}

func plainText(m Message, language *message.Language) string {
	var facts strings.Builder
	for _, fact := range m.Facts {
		fmt.Fprintf(&facts, "%s: %s\n", fact.Label, fact.Value)
	}
	blocks := append([]string{m.Heading}, m.Paragraphs...)
	blocks = append(blocks, facts.String(), m.Code)
	if m.Button.URL != "" {
		blocks = append(blocks, m.Button.Label+":\n"+m.Button.URL)
	}
	for _, other := range m.Others {
		blocks = append(blocks, other.Label+":\n"+other.URL)
	}
	blocks = append(blocks, m.Footnote)
	if m.Sender.Name != "" {
		blocks = append(blocks, language.Say("Sent by %s", m.Sender.Name))
	}
	blocks = slices.DeleteFunc(blocks, func(block string) bool { return block == "" })
	for i, block := range blocks {
		blocks[i] = strings.TrimSpace(block)
	}
	return strings.Join(blocks, "\n\n") + "\n"
}
