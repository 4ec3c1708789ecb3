package grant

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// FromText turns what someone typed into a claim's value. Text that does not
// fit the claim's type stays a string, for Check to refuse in words.
func (d Definition) FromText(text string) json.RawMessage {
	text = strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))
	switch {
	case text == "":
		return json.RawMessage("null")
	case d.Type == Array && !strings.HasPrefix(text, "["): // one item a line
		items := strings.Split(text, "\n")
		for i := range items {
			items[i] = strings.TrimSpace(items[i])
		}
		return encode(slices.DeleteFunc(items, func(item string) bool { return item == "" }))
	case d.Type != String && d.Type != Date && d.Type != PDF && json.Valid([]byte(text)):
		return json.RawMessage(text)
	}
	return encode(text)
}

func encode[T string | []string](value T) json.RawMessage {
	raw, _ := json.Marshal(value) // strings always encode
	return raw
}

// FromForm reads every claim from a form, through get.
func (ds Definitions) FromForm(get func(field string) string) Claims {
	claims := Claims{}
	for _, d := range ds {
		claims[d.Name] = d.FromText(get(d.Field()))
	}
	return claims
}

// ToText is the inverse of FromText, for filling a form.
func (d Definition) ToText(raw json.RawMessage) string {
	var text string
	var items []string
	switch {
	case json.Unmarshal(raw, &text) == nil:
		return text
	case json.Unmarshal(raw, &items) == nil:
		lines := strings.Join(items, "\n")
		if string(d.FromText(lines)) == string(encode(items)) {
			return lines
		}
	}
	return string(raw)
}

// Shown is a claim as a person reads it.
type Shown struct {
	Definition
	Text string // in English, for APIs and search

	value any // as decoded from JSON
}

// In is Text in a reader's language, which decides how dates, yes and no are written.
func (s Shown) In(l *message.Language) string {
	if s.value == nil {
		return s.Text
	}
	return inWords(l, s.Type, s.value)
}

// Show puts claims into words, in the order of the definitions. A claim that is no longer
// defined comes last, and counts as hidden, since nothing says that it may be public.
func (ds Definitions) Show(claims Claims) []Shown {
	all := slices.Clone(ds)
	for _, name := range slices.Sorted(maps.Keys(claims)) {
		if _, defined := ds.Find(name); !defined {
			all = append(all, Definition{Name: name, Label: name, Hidden: true})
		}
	}
	var shown []Shown
	for _, d := range all {
		var value any
		if json.Unmarshal(claims[d.Name], &value) == nil && value != nil {
			shown = append(shown, Shown{Definition: d, Text: inWords(message.English, d.Type, value), value: value})
		}
	}
	return shown
}

// Public is Show without the hidden claims, for public pages and mail.
func (ds Definitions) Public(claims Claims) []Shown {
	return slices.DeleteFunc(ds.Show(claims), func(s Shown) bool { return s.Hidden })
}

func inWords(l *message.Language, t ClaimType, value any) string {
	var parts []string
	switch v := value.(type) {
	case string:
		if t == Date {
			if day, ok := ParseDate(v); ok {
				return message.Date(day).In(l)
			}
		}
		if (t == PDF && !strings.HasPrefix(v, "http")) || strings.HasPrefix(v, "data:") {
			return l.Say("Attached document")
		}
		return v
	case bool:
		if v {
			return l.Say("Yes")
		}
		return l.Say("No")
	case []any:
		for _, item := range v {
			parts = append(parts, inWords(l, String, item))
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, key+": "+inWords(l, String, v[key]))
		}
	default:
		raw, _ := json.Marshal(v) // a number or null, just decoded
		return string(raw)
	}
	return strings.Join(parts, ", ")
}
