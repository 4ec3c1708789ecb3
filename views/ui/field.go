package ui

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/a-h/templ"
)

// Field is an input with its label, hint and error.
type Field struct {
	form              Form
	kind, name, label string
	hint, fallback    string
	optional, unseen  bool
	columns           bool
	options           []Option
	attrs             templ.Attributes
}

// Option is one choice of a Select, Radios or Checkboxes.
type Option struct{ Value, Label, Hint string }

// Opt makes an option with no hint.
func Opt(value, label string) Option { return Option{Value: value, Label: label} }

func (f Form) field(kind, name, label string, options ...Option) Field {
	return Field{form: f, kind: kind, name: name, label: label, options: options}
}

// Input asks for a line of text.
func (f Form) Input(name, label string) Field { return f.field("text", name, label) }

// Email asks for an address.
func (f Form) Email(name, label string) Field { return f.field("email", name, label) }

// Password asks for a secret, which is never written back into the page.
func (f Form) Password(name, label string) Field { return f.field("password", name, label) }

// Number asks for a number.
func (f Form) Number(name, label string) Field { return f.field("number", name, label) }

// Date asks for a day, sent as 2006-01-02.
func (f Form) Date(name, label string) Field { return f.field("date", name, label) }

// URL asks for a web address.
func (f Form) URL(name, label string) Field { return f.field("url", name, label) }

// Colour asks for a colour, sent as #rrggbb.
func (f Form) Colour(name, label string) Field {
	return f.field("color", name, label).Default(forest.String())
}

// File asks for a file of the accepted types, such as ".csv,.xlsx". Its form must be Multipart.
func (f Form) File(name, label, accept string) Field {
	return f.field("file", name, label).Attr("accept", accept)
}

// Textarea asks for several lines.
func (f Form) Textarea(name, label string) Field {
	return f.field("textarea", name, label).Attr("rows", "3")
}

// Select asks for one of many options.
func (f Form) Select(name, label string, options ...Option) Field {
	return f.field("select", name, label, options...)
}

// Radios asks for one of a few options.
func (f Form) Radios(name, label string, options ...Option) Field {
	return f.field("radio", name, label, options...)
}

// Checkboxes asks for any number of options.
func (f Form) Checkboxes(name, label string, options ...Option) Field {
	return f.field("checkbox", name, label, options...)
}

// Checkbox asks yes or no. It sends "true" when ticked, and nothing otherwise.
func (f Form) Checkbox(name, label string) Field { return f.field("boolean", name, label) }

// Hint explains the field, under its label.
func (f Field) Hint(text string) Field { f.hint = text; return f }

// Optional says that the field may be left empty.
func (f Field) Optional() Field { f.optional = true; return f }

// OptionalIf is Optional for fields that are made from data.
func (f Field) OptionalIf(optional bool) Field { f.optional = optional; return f }

// HideLabel keeps the label for screen readers only.
func (f Field) HideLabel() Field { f.unseen = true; return f }

// Columns sets many short options side by side where there is room.
func (f Field) Columns() Field { f.columns = true; return f }

// Default is used while the form has no value of this name. It does not suit checkboxes,
// which send nothing when cleared.
func (f Field) Default(value string) Field { f.fallback = value; return f }

// Autocomplete tells the browser what the field is for: "email", "new-password".
func (f Field) Autocomplete(token string) Field { return f.Attr("autocomplete", token) }

// Placeholder shows in the empty field.
func (f Field) Placeholder(text string) Field { return f.Attr("placeholder", text) }

// Attr sets any other attribute of the input.
func (f Field) Attr(name, value string) Field {
	f.attrs = merge(f.attrs, templ.Attributes{name: value})
	return f
}

// Render implements templ.Component.
func (f Field) Render(ctx context.Context, w io.Writer) error { return field(f).Render(ctx, w) }

func (f Field) id() string    { return f.form.ID(f.name) }
func (f Field) invalid() bool { return !f.form.problem(f.name).IsZero() }

func (f Field) value() string {
	if f.form.Values.Has(f.name) {
		return f.form.Values.Get(f.name)
	}
	return f.fallback
}

func (f Field) chosen(value string) bool {
	return f.value() == value || slices.Contains(f.form.Values[f.name], value)
}

func (f Field) ticked() bool { return f.chosen("true") || f.chosen("on") }

func (f Field) describedBy() templ.Attributes {
	var ids []string
	if f.hint != "" {
		ids = append(ids, f.id()+"-hint")
	}
	if f.invalid() {
		ids = append(ids, f.id()+"-error")
	}
	if ids == nil {
		return nil
	}
	return templ.Attributes{"aria-describedby": strings.Join(ids, " ")}
}

func (f Field) controlAttrs() templ.Attributes {
	attrs := merge(f.describedBy(), templ.Attributes{"id": f.id(), "name": f.name})
	if f.invalid() {
		attrs["aria-invalid"] = "true"
	}
	if f.kind == "text" || f.kind == "textarea" {
		attrs["dir"] = "auto"
	}
	return merge(attrs, f.attrs)
}

// optionAttrs gives the first option the field's id, so that the summary's link lands on it.
func (f Field) optionAttrs(index int) templ.Attributes {
	if index > 0 {
		return f.attrs
	}
	return merge(templ.Attributes{"id": f.id()}, f.attrs)
}
