package ui

import (
	"context"
	"io"

	"github.com/a-h/templ"
)

// HeaderView is a page's heading. Its children, such as a Badge, sit beside the title.
type HeaderView struct {
	title, lead         string
	backLabel, backHref string
	actions             []templ.Component
}

// Header starts a page.
func Header(title string) HeaderView { return HeaderView{title: title} }

// Lead says in a sentence what the page is for.
func (v HeaderView) Lead(text string) HeaderView { v.lead = text; return v }

// Back links to the page above this one.
func (v HeaderView) Back(label, href string) HeaderView {
	v.backLabel, v.backHref = label, href
	return v
}

// Actions sit opposite the title.
func (v HeaderView) Actions(actions ...templ.Component) HeaderView { v.actions = actions; return v }

// Render implements templ.Component.
func (v HeaderView) Render(ctx context.Context, w io.Writer) error { return header(v).Render(ctx, w) }

// SectionView is a titled part of a page, which spaces its children.
type SectionView struct {
	id, title, lead string
	boxed           bool
	actions         []templ.Component
}

// Card is a section in a white box. The title may be empty. Rows or a Table inside run to its edges.
func Card(title string) SectionView { return SectionView{title: title, boxed: true} }

// Section is a heading over content that brings its own boxes.
func Section(title string) SectionView { return SectionView{title: title} }

// Lead goes under the title.
func (v SectionView) Lead(text string) SectionView { v.lead = text; return v }

// ID lets links and htmx find the section.
func (v SectionView) ID(id string) SectionView { v.id = id; return v }

// Actions sit opposite the title.
func (v SectionView) Actions(actions ...templ.Component) SectionView { v.actions = actions; return v }

// Render implements templ.Component.
func (v SectionView) Render(ctx context.Context, w io.Writer) error { return section(v).Render(ctx, w) }
