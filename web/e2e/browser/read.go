package browser

import (
	"fmt"
	"strings"

	"github.com/chromedp/chromedp"
)

// WaitText waits until the page shows text, however it is spaced.
func (p *Page) WaitText(text string) {
	p.t.Helper()
	await[bool](p, "waitText", text)
}

// WaitGone waits until the page no longer shows text.
func (p *Page) WaitGone(text string) {
	p.t.Helper()
	await[bool](p, "waitGone", text)
}

// WaitURL waits until the page's address contains part.
func (p *Page) WaitURL(part string) {
	p.t.Helper()
	p.until("wait for the address", func() error {
		url, err := try(p, chromedp.Location())
		if err == nil && !strings.Contains(url, part) {
			return fmt.Errorf("it lacks %q", part)
		}
		return err
	})
}

// Text returns all that the page shows.
func (p *Page) Text() string {
	p.t.Helper()
	return await[string](p, "text")
}

// URL returns the page's address.
func (p *Page) URL() string {
	p.t.Helper()
	return run(p, "read the address", chromedp.Location())
}

// Value returns what the field with that label holds.
func (p *Page) Value(label string) string {
	p.t.Helper()
	return await[string](p, "value", label)
}

// Href returns where the link of that name leads.
func (p *Page) Href(name string) string {
	p.t.Helper()
	return await[string](p, "href", name)
}

// Links returns where all of the page's links lead.
func (p *Page) Links() []string {
	p.t.Helper()
	return Eval[[]string](p, `[...new Set([...document.links].map((a) => a.href))]`)
}

// Focused returns the name or text of the element that has the focus.
func (p *Page) Focused() string {
	p.t.Helper()
	return await[string](p, "focused")
}
