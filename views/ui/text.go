package ui

import (
	"strings"
	"unicode"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// Integer is any type that counts come in.
type Integer interface{ ~int | ~int32 | ~int64 }

// Count gives "12,345", for staff pages.
func Count[N Integer](n N) string { return message.Number(n).In(message.English) }

// Plural gives "1 person" or "1,200 people", for staff pages. Others use SayCount.
func Plural[N Integer](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}

// initials takes the first letters of a name's first and last words.
func initials(name string) string {
	var letters []rune
	for word := range strings.FieldsSeq(name) {
		if at := strings.IndexFunc(word, unicode.IsLetter); at >= 0 {
			letters = append(letters, unicode.ToUpper([]rune(word[at:])[0]))
		}
	}
	if len(letters) > 2 {
		letters = []rune{letters[0], letters[len(letters)-1]}
	}
	return string(letters)
}

// slug turns an input's name or a path into something that works as an id, in selectors too.
func slug(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return '-'
	}, s)
}
