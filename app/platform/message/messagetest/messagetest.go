// Package messagetest has a pseudo-language, which shows what reaches a reader without passing through the catalogue.
package messagetest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/message"
)

const opening, closing = '⟦', '⟧'

// Pseudo is English with each of the catalogue's sentences and dates between ⟦ and ⟧.
func Pseudo(t testing.TB) *message.Language {
	c, err := message.Load("en")
	require.NoError(t, err)
	for _, group := range c.Sentences {
		for _, forms := range group {
			for category, text := range forms {
				forms[category] = mark(text)
			}
		}
	}
	c.Style.Date, c.Style.ShortDate, c.Style.DateTime = mark(c.Style.Date), mark(c.Style.ShortDate), mark(c.Style.DateTime)
	pseudo, err := message.NewLanguage(c)
	require.NoError(t, err)
	return pseudo
}

func mark(text string) string { return string(opening) + text + string(closing) }

// Unmarked returns the parts of text that stand outside the pseudo-language's marks.
func Unmarked(text string) string {
	var outside strings.Builder
	depth := 0
	for _, r := range text {
		switch {
		case r == opening:
			depth++
		case r == closing:
			depth--
			outside.WriteByte(' ')
		case depth == 0:
			outside.WriteRune(r)
		}
	}
	return strings.Join(strings.Fields(outside.String()), " ")
}
