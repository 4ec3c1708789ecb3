// Package text prepares text for search that ignores case and accents.
// It is done here, not in Postgres, so that no extension or locale decides what matches.
package text

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Letters whose stroke or ligature Unicode does not decompose.
var plain = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ð", "d", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th", "’", "'")

// Fold removes case and accents, and joins the parts with single spaces.
func Fold(parts ...string) string {
	folded := cases.Fold().String(norm.NFKD.String(strings.Join(parts, " ")))
	folded = strings.Map(func(r rune) rune {
		if r >= 0x0300 && r <= 0x036f { // combining accents; other scripts' marks carry meaning
			return -1
		}
		return r
	}, folded)
	return strings.Join(strings.Fields(plain.Replace(folded)), " ")
}

const (
	maxWordRunes = 60
	maxWords     = 500
)

// Words returns the distinct folded runs of letters and digits.
func Words(parts ...string) []string {
	found := strings.FieldsFunc(Fold(parts...), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r)
	})
	found = found[:min(len(found), maxWords)]
	for i, word := range found {
		found[i] = Cut(word, maxWordRunes)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// SearchVector is the text of a tsvector holding the words of parts.
func SearchVector(parts ...string) string { return strings.Join(Words(parts...), " ") }

// SearchQuery is the text of a tsquery that wants every word of text, each as a word's beginning.
// It is "" if text has no words.
func SearchQuery(text string) string {
	found := Words(text)
	if len(found) == 0 {
		return ""
	}
	return strings.Join(found, ":* & ") + ":*"
}
