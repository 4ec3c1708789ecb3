package ui

import (
	"cmp"

	"github.com/a-h/templ"
)

// Frame is what surrounds a page.
type Frame struct {
	Title   string
	Org     string // the organisation's or the profile's name
	LogoURL string
	Colour  string // the profile's "#rrggbb", on public pages
	Name    string // of the person signed in
	Email   string
	Staff   bool // App gives a sidebar when set
	Nav     []NavGroup
	Flash   Flash
	Banners []Banner
	Search  string // where the sidebar's search box sends ?q=
	Meta    []Meta
	Wide    bool // a wider card on public pages
}

// NavGroup is a run of links under an optional heading.
type NavGroup struct {
	Label string
	Items []NavItem
}

// NavItem is a link in the navigation or in Tabs. A zero Count is not shown.
type NavItem struct {
	Label   string
	Href    string
	Icon    IconName
	Count   int
	Current bool
}

// Flash says what the last action did.
type Flash struct {
	Text string
	Tone Tone
}

// Banner is a standing notice across the top of every page.
type Banner struct {
	Text  string
	Links []NavItem
	Tone  Tone
}

// Meta is a tag for the document's head. Give a Name, or a Property such as "og:title".
type Meta struct{ Name, Property, Content string }

// App is the frame for someone who is signed in.
func App(f Frame) templ.Component {
	if f.Staff {
		return Staff(f)
	}
	return Holder(f)
}

func (f Frame) org() string    { return cmp.Or(f.Org, "Laurel") }
func (f Frame) person() string { return cmp.Or(f.Name, f.Email) }

func (f Frame) title() string {
	if f.Title == "" {
		return f.org()
	}
	return f.Title + " · " + f.org()
}

func (f Frame) navItems() (items []NavItem) {
	for _, group := range f.Nav {
		items = append(items, group.Items...)
	}
	return items
}

func (item NavItem) countText() string {
	switch {
	case item.Count <= 0:
		return ""
	case item.Count > 999:
		return "999+"
	}
	return Count(item.Count)
}

func (item NavItem) countID() string { return "count" + slug(item.Href) }
