package ui

import (
	"context"
	"fmt"
	"io"
	"regexp"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// RichText is a sentence with markup inside it.
type RichText struct {
	key   message.Key
	args  []any
	hrefs []string
}

// Rich is Say for a sentence with markup inside it. An argument may be a component, such as Strong, and the
// sentence may hold these tags, which a translation can move:
//
//	<a>…</a>    a link to the first address given to Links
//	<a2>…</a2>  a link to the second, and so on
//	<sr>…</sr>  words for screen readers only
//
// Everything else is escaped, and tags in an argument are only text.
func Rich(key message.Key, args ...any) RichText { return RichText{key: key, args: args} }

// Links gives the addresses of the sentence's links.
func (r RichText) Links(hrefs ...string) RichText { r.hrefs = hrefs; return r }

var richTag = regexp.MustCompile(`</?\w+>`)

// Render implements templ.Component.
func (r RichText) Render(ctx context.Context, w io.Writer) error {
	tags := map[string]templ.Component{"<sr>": templ.Raw(`<span class="sr-only">`), "</sr>": templ.Raw("</span>")}
	for i, href := range r.hrefs {
		name := "a"
		if i > 0 {
			name = fmt.Sprintf("a%d", i+1)
		}
		tags["<"+name+">"] = templ.Raw(`<a href="` + templ.EscapeString(string(SafeURL(href))) + `">`)
		tags["</"+name+">"] = templ.Raw("</a>")
	}
	// A numbered tag stands in for each argument, so that only the catalogue's own text is searched for tags.
	placeholders := make([]any, len(r.args))
	for i, arg := range r.args {
		tag := fmt.Sprintf("<%d>", i)
		placeholders[i] = message.Verbatim(tag)
		tags[tag] = richArgument(ctx, arg)
	}

	sentence := Say(ctx, r.key, placeholders...)
	var parts []templ.Component
	done := 0
	for _, at := range richTag.FindAllStringIndex(sentence, -1) {
		if tag, known := tags[sentence[at[0]:at[1]]]; known {
			parts = append(parts, escaped(sentence[done:at[0]]), tag)
			done = at[1]
		}
	}
	parts = append(parts, escaped(sentence[done:]))
	return templ.Join(parts...).Render(ctx, w)
}

func richArgument(ctx context.Context, arg any) templ.Component {
	if component, ok := arg.(templ.Component); ok {
		return component
	}
	return escaped(Say(ctx, "%v", arg))
}

func escaped(text string) templ.Component { return templ.Raw(templ.EscapeString(text)) }

// Strong is an argument of Rich in bold.
func Strong(text string) templ.Component { return element("strong", text) }

// Code is an argument of Rich that is to be copied exactly.
func Code(text string) templ.Component { return element("code", text) }

// Name is an argument of Rich that may be in a script of the other direction.
func Name(text string) templ.Component { return element("bdi", text) }

func element(name, text string) templ.Component {
	return templ.Raw("<" + name + ">" + templ.EscapeString(text) + "</" + name + ">")
}
