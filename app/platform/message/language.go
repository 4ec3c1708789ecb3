package message

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"maps"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
)

//go:embed catalogue/*.json
var catalogues embed.FS

// English is the language of the keys, of the APIs and of the logs.
var English = mustLoad("en")

// Catalogue is the content of one language's file.
type Catalogue struct {
	Language string `json:"language"` // a BCP 47 tag
	Style    Style  `json:"style"`
	// Sentences are grouped by the folder that uses them, which tells a translator where they are seen.
	Sentences map[string]map[Key]Forms `json:"sentences"`
}

// Forms is a sentence's text for each of CLDR's plural categories: zero, one, two, few, many and other.
// A sentence that counts nothing has only "other", and is a plain string in the file.
type Forms map[string]string

// UnmarshalJSON reads a string or an object.
func (f *Forms) UnmarshalJSON(data []byte) error {
	var only string
	if json.Unmarshal(data, &only) == nil {
		*f = Forms{"other": only}
		return nil
	}
	return json.Unmarshal(data, (*map[string]string)(f))
}

var categories = map[plural.Form]string{
	plural.Zero: "zero", plural.One: "one", plural.Two: "two", plural.Few: "few", plural.Many: "many", plural.Other: "other",
}

// Language puts messages into words.
type Language struct {
	tag       language.Tag
	style     Style
	sentences map[Key]Forms
}

// Load reads the embedded catalogue of a language.
func Load(tag string) (Catalogue, error) {
	var c Catalogue
	data, err := catalogues.ReadFile("catalogue/" + tag + ".json")
	if err == nil {
		err = json.Unmarshal(data, &c)
	}
	if err != nil {
		return c, fmt.Errorf("read the catalogue %q: %w", tag, err)
	}
	return c, nil
}

// NewLanguage returns the language that a catalogue describes.
func NewLanguage(c Catalogue) (*Language, error) {
	tag, err := language.Parse(c.Language)
	if err != nil {
		return nil, fmt.Errorf("read the catalogue's language: %w", err)
	}
	l := &Language{tag: tag, style: c.Style, sentences: map[Key]Forms{}}
	for _, group := range c.Sentences {
		maps.Copy(l.sentences, group)
	}
	return l, nil
}

func mustLoad(tag string) *Language {
	c, err := Load(tag)
	if err != nil {
		panic(err)
	}
	l, err := NewLanguage(c)
	if err != nil {
		panic(err)
	}
	return l
}

// Tag is the language's BCP 47 tag, as HTML's lang wants it.
func (l *Language) Tag() string { return l.tag.String() }

// Say is New and In at once, for the edge where the reader is known.
func (l *Language) Say(key Key, args ...any) string { return New(key, args...).In(l) }

// pattern picks the text of a message, which still has its verbs.
func (l *Language) pattern(m Message) string {
	forms, known := l.sentences[m.Key]
	if m.singular == "" {
		if known {
			return forms["other"]
		}
		return string(m.Key)
	}
	tag := l.tag
	if !known {
		tag, forms = language.English, Forms{"one": string(m.singular), "other": string(m.Key)}
	}
	count, _ := m.Args[0].(Number)
	form := plural.Cardinal.MatchPlural(tag, int(max(count, -count)), 0, 0, 0, 0)
	if text, ok := forms[categories[form]]; ok {
		return text
	}
	return forms["other"]
}

type languageKey struct{}

// WithLanguage notes the language of whoever will read the answer to a request.
func WithLanguage(ctx context.Context, l *Language) context.Context {
	return context.WithValue(ctx, languageKey{}, l)
}

// LanguageOf returns what WithLanguage noted, or English.
func LanguageOf(ctx context.Context) *Language {
	if l, ok := ctx.Value(languageKey{}).(*Language); ok {
		return l
	}
	return English
}
