package ui

import (
	"context"
	"io"
	"slices"

	"github.com/a-h/templ"
)

// Action is a button, a link that looks like one, or a form that is only a button.
type Action struct {
	label, href, post     string
	look, swap            string
	icon                  IconName
	small, wide, iconOnly bool
	about                 string
	hidden                [][2]string
	attrs                 templ.Attributes
	rich                  templ.Component // in place of label
}

// Submit sends the form around it. It is primary unless told otherwise.
func Submit(label string) Action { return Action{label: label}.Attr("type", "submit").Primary() }

// Button does nothing until an attribute gives it a job.
func Button(label string) Action { return Action{label: label}.Attr("type", "button") }

// Link goes to href.
func Link(label, href string) Action { return Action{label: label, href: href} }

// Post is a form of one button. It cannot sit inside another form; there, use Submit with To.
func Post(label, action string) Action {
	return Action{label: label, post: action}.Attr("type", "submit")
}

// RichLink is Link with a label that tells a screen reader more: Rich("View<sr> your request for %s</sr>", label).
func RichLink(label RichText, href string) Action { return Action{rich: label, href: href} }

// RichPost is to Post what RichLink is to Link.
func RichPost(label RichText, action string) Action {
	return Action{rich: label, post: action}.Attr("type", "submit")
}

// Print opens the browser's print dialogue.
func Print(label string) Action {
	return Button(label).Icon(IconPrint).Attr("data-print", "").Attr("data-needs-script", "")
}

// Primary marks the one thing that a page is for.
func (a Action) Primary() Action { a.look = "btn-primary"; return a }

// Secondary is the plain, outlined look.
func (a Action) Secondary() Action { a.look = ""; return a }

// Danger is for the press that does something irreversible.
func (a Action) Danger() Action { a.look = "btn-danger"; return a }

// Caution is outlined in red text, for the way to a confirmation page.
func (a Action) Caution() Action { a.look = "btn-caution"; return a }

// Quiet has no outline.
func (a Action) Quiet() Action { a.look = "btn-quiet"; return a }

// Small fits in a row.
func (a Action) Small() Action { a.small = true; return a }

// Wide fills its line.
func (a Action) Wide() Action { a.wide = true; return a }

// Icon goes before the label.
func (a Action) Icon(name IconName) Action { a.icon = name; return a }

// IconOnly keeps the label for screen readers and as a tooltip.
func (a Action) IconOnly(name IconName) Action {
	a.iconOnly = true
	return a.Icon(name).Attr("title", a.label)
}

// About tells a screen reader which of many like buttons this is: "Approve" + "Ada's request".
// Where the label is translated, subject must be only a name. For a phrase, use RichLink or RichPost.
func (a Action) About(subject string) Action { a.about = subject; return a }

// Key presses the button while its row has the focus.
func (a Action) Key(key string) Action { return a.Attr("data-key", key) }

// Value is sent with the form when this button is the one pressed.
func (a Action) Value(name, value string) Action { return a.Attr("name", name).Attr("value", value) }

// To sends a Submit's form to another address.
func (a Action) To(action string) Action { return a.Attr("formaction", string(SafeURL(action))) }

// With adds a hidden value to a Post.
func (a Action) With(name, value string) Action {
	a.hidden = append(slices.Clip(a.hidden), [2]string{name, value})
	return a
}

// Swap makes a Post's answer replace target, an htmx selector such as ClosestRow.
func (a Action) Swap(target string) Action { a.swap = target; return a }

// Refresh makes a Submit post its form to action, and take only part, a selector, from the page that comes back.
// It suits buttons that add or remove a form's rows: the rest of the form, a chosen file included, stays as it is.
func (a Action) Refresh(action, part string) Action {
	return a.Attr("hx-post", action).Attr("hx-select", part).Attr("hx-target", part).Attr("hx-swap", "outerHTML")
}

// Attr sets any other attribute of the button or link.
func (a Action) Attr(name, value string) Action {
	a.attrs = merge(a.attrs, templ.Attributes{name: value})
	return a
}

// Render implements templ.Component.
func (a Action) Render(ctx context.Context, w io.Writer) error { return action(a).Render(ctx, w) }

func (a Action) class() string {
	return templ.Classes("btn", templ.KV(a.look, a.look != ""), templ.KV("btn-small", a.small),
		templ.KV("btn-wide", a.wide), templ.KV("btn-icon", a.iconOnly)).String()
}

func (a Action) formAttrs() templ.Attributes {
	if a.swap == "" {
		return nil
	}
	return swapping(a.post, a.swap)
}
