package browser

import (
	"errors"
	"strings"

	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

type spot struct {
	X, Y    float64
	Checked bool
}

// Go opens url and returns the status of the answer.
func (p *Page) Go(url string) int {
	p.t.Helper()
	response := run(p, "open "+url, chromedp.NavigateResponse(url))
	p.settle()
	return int(response.Status)
}

// Back presses the browser's back button.
func (p *Page) Back() {
	p.t.Helper()
	// A page restored from the browser's cache fires no load event, so watch the history instead.
	from := run(p, "read the history", chromedp.NavigationEntries()).CurrentIndex
	_, _ = try(p, chromedp.Evaluate[bool]("history.back(), true")) // the page may be gone before it answers
	p.until("go back", func() error {
		history, err := try(p, chromedp.NavigationEntries())
		if err == nil && history.CurrentIndex == from {
			return errors.New("still on the same page")
		}
		return err
	})
	p.settle()
}

// Click presses, with the mouse, the link, button or disclosure whose name is or starts with name.
func (p *Page) Click(name string) {
	p.t.Helper()
	p.settle() // or a button that htmx has just swapped in would still be a plain one
	p.clickAt(await[spot](p, "click", name))
}

// ClickForPDF is Click for a control that must lead straight to a PDF. It returns the address that served it.
func (p *Page) ClickForPDF(name string) string {
	p.t.Helper()
	p.lastPDF.Store(nil)
	at := await[spot](p, "click", name)
	run(p, "click", chromedp.MouseClickXY(at.X, at.Y))
	p.until("wait for a PDF", func() error {
		if p.lastPDF.Load() == nil {
			return errors.New("none has come")
		}
		return nil
	})
	p.loading.Store(false) // a download ends no navigation
	return *p.lastPDF.Load()
}

// Fill replaces the text of the field with that label. A date is given as 2006-01-02.
func (p *Page) Fill(label, value string) {
	p.t.Helper()
	if await[bool](p, "fill", label, value) {
		call(p, input.InsertText, input.InsertTextParams{Text: value})
	}
}

// Check ticks a checkbox or picks a radio button.
func (p *Page) Check(label string) {
	p.t.Helper()
	if box := await[spot](p, "tick", label); !box.Checked {
		p.clickAt(box)
	}
}

// Uncheck clears a checkbox.
func (p *Page) Uncheck(label string) {
	p.t.Helper()
	if box := await[spot](p, "tick", label); box.Checked {
		p.clickAt(box)
	}
}

// Select picks an option by its text, or else by its value.
func (p *Page) Select(label, option string) {
	p.t.Helper()
	await[bool](p, "select", label, option)
	p.settle()
}

// Upload gives files, by absolute path, to the field with that label.
func (p *Page) Upload(label string, paths ...string) {
	p.t.Helper()
	p.Value(label)
	field := call(p, runtime.Evaluate, runtime.EvaluateParams{Expression: p.script("field", label)})
	call(p, dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: paths, ObjectID: field.Result.ObjectID})
}

var namedKeys = map[string]string{
	"Enter": kb.Enter, "Tab": kb.Tab, "Escape": kb.Escape, "Space": " ", "Backspace": kb.Backspace,
	"ArrowUp": kb.ArrowUp, "ArrowDown": kb.ArrowDown, "ArrowLeft": kb.ArrowLeft, "ArrowRight": kb.ArrowRight,
}

// Press sends keys to whatever has the focus: "Tab", "Shift+Tab", "Enter", "Space", or text to type.
func (p *Page) Press(keys ...string) {
	p.t.Helper()
	for _, key := range keys {
		key, shifted := strings.CutPrefix(key, "Shift+")
		if named, ok := namedKeys[key]; ok {
			key = named
		}
		for _, r := range key {
			p.stroke(r, shifted)
		}
		p.settle()
	}
}

// stroke sends the character with the key-down, as a keyboard does, so that a page which prevents the one also stops the other.
func (p *Page) stroke(r rune, shifted bool) {
	p.t.Helper()
	events := kb.Encode(r)
	down, up := events[0], events[len(events)-1]
	if len(events) == 3 {
		down.Text, down.UnmodifiedText = events[1].Text, events[1].UnmodifiedText
	}
	for _, e := range []*input.DispatchKeyEventParams{down, up} {
		if shifted {
			e.Modifiers |= int64(chromedp.ModifierShift)
		}
		call(p, input.DispatchKeyEvent, *e)
	}
}

func (p *Page) clickAt(at spot) {
	p.t.Helper()
	run(p, "click", chromedp.MouseClickXY(at.X, at.Y))
	p.settle()
}

// settle waits for the navigation or htmx request that an action began. It asks the page
// first, because the news of a navigation arrives ahead of that answer.
func (p *Page) settle() {
	p.t.Helper()
	idle := chromedp.Evaluate[bool](p.script("idle"))
	p.until("wait for the page", func() error {
		before := p.loading.Load()
		_, err := try(p, idle)
		if err == nil && (before || p.loading.Load()) {
			return errors.New("still navigating")
		}
		return err
	})
}
