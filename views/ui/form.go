package ui

import (
	"context"
	"io"
	"net/url"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Form is what was typed, and what was wrong with it. The zero value is an empty form.
type Form struct {
	Values url.Values
	Err    *fault.Error
	Scope  string // sets ids apart where one form repeats in many rows
}

// In returns the form with its ids set apart by scope.
func (f Form) In(scope string) Form { f.Scope = scope; return f }

// ID returns the id of the input called name.
func (f Form) ID(name string) string {
	if f.Scope == "" {
		return "f-" + slug(name)
	}
	return "f-" + slug(f.Scope) + "-" + slug(name)
}

// Problem returns what is wrong with the input called name, in English, or "".
func (f Form) Problem(name string) string { return f.problem(name).String() }

func (f Form) problem(name string) message.Message {
	if f.Err == nil {
		return message.Message{}
	}
	var messages []message.Message
	for _, field := range f.Err.Fields {
		if field.Field == name {
			messages = append(messages, field.Message)
		}
	}
	return message.Join(messages...)
}

// Summary lists the problems, if any, and takes the focus. It goes above the page's heading.
func (f Form) Summary() templ.Component { return summary(f) }

// Hidden carries the form's value of name, unseen.
func (f Form) Hidden(name string) templ.Component { return Hidden(name, f.Values.Get(name)) }

// FormView is a form element that spaces its children.
type FormView struct {
	action string
	attrs  templ.Attributes
}

// PostForm posts to action. The server does the checking, so that every message has one voice.
func PostForm(action string) FormView { return FormView{action: action} }

// Multipart lets the form carry files.
func (v FormView) Multipart() FormView { return v.Attr("enctype", "multipart/form-data") }

// Swap makes the answer replace target, an htmx selector such as ClosestRow.
func (v FormView) Swap(target string) FormView {
	v.attrs = merge(v.attrs, swapping(v.action, target))
	return v
}

// Attr sets any other attribute.
func (v FormView) Attr(name, value string) FormView {
	v.attrs = merge(v.attrs, templ.Attributes{name: value})
	return v
}

// Render implements templ.Component.
func (v FormView) Render(ctx context.Context, w io.Writer) error { return postForm(v).Render(ctx, w) }
