package browser

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

//go:embed page.js
var helpers string

// Page is a tab with cookies and storage of its own.
type Page struct {
	// Patience is how long a call waits before it fails the test.
	Patience time.Duration

	t     T
	ctx   context.Context
	scope string
	*state
}

// state is shared between a page and the views of it that Within gives.
type state struct {
	loading       atomic.Bool
	lastPDF       atomic.Pointer[string]
	width, height int

	mu     sync.Mutex
	errors []string
}

// New opens a page of 1280 by 800 pixels, in light mode, which closes with the test.
func New(t T) *Page {
	t.Helper()
	ctx, cancel := chromedp.NewContext(chromium(t), chromedp.WithNewBrowserContext())
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("open a page: %v", err)
	}
	p := &Page{Patience: 30 * time.Second, t: t, ctx: ctx, state: &state{}}
	p.must("watch the page", chromedp.Listen(ctx, p.trackLoading))
	go p.collect(chromedp.Console(ctx))
	// Pages of parallel tests must each behave as the one in front.
	call(p, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	p.Viewport(1280, 800)
	p.Dark(false)
	return p
}

func (p *Page) trackLoading(event any) {
	switch e := event.(type) {
	case *page.EventFrameRequestedNavigation:
		if e.Disposition == page.ClientNavigationDispositionCurrentTab && strings.HasPrefix(e.URL, "http") {
			p.loading.Store(true)
		}
	case *network.EventResponseReceived:
		if e.Response.MimeType == "application/pdf" {
			p.lastPDF.Store(&e.Response.URL)
		}
	case *page.EventFrameStoppedLoading, *page.EventNavigatedWithinDocument:
		p.loading.Store(false)
	}
}

// Viewport sets the size of the window.
func (p *Page) Viewport(width, height int) {
	p.t.Helper()
	p.width, p.height = width, height
	run(p, "resize", chromedp.EmulateViewport(int64(width), int64(height)))
}

// Dark sets the system's colour scheme. Motion is reduced, so that no colour is caught half-way.
func (p *Page) Dark(dark bool) {
	p.t.Helper()
	scheme := "light"
	if dark {
		scheme = "dark"
	}
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme},
		{Name: "prefers-reduced-motion", Value: "reduce"},
	}})
}

// JavaScript turns the page's scripts on or off. Call it before Go.
func (p *Page) JavaScript(on bool) {
	p.t.Helper()
	call(p, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !on})
}

// Within narrows actions to the smallest row, card or form that shows text and has what is asked for.
func (p *Page) Within(text string) *Page {
	narrowed := *p
	narrowed.scope = text
	return &narrowed
}

// Eval gives the value of a JavaScript expression, for what no other call covers.
func Eval[V any](p *Page, expression string) V {
	p.t.Helper()
	return run(p, "evaluate", chromedp.Evaluate[V](expression, chromedp.EvalAwaitPromise))
}

func try[V any](p *Page, action chromedp.Action[V]) (V, error) {
	ctx, cancel := context.WithTimeout(p.ctx, max(p.Patience, 30*time.Second))
	defer cancel()
	return chromedp.Run(ctx, action)
}

func run[V any](p *Page, doing string, action chromedp.Action[V]) V {
	p.t.Helper()
	value, err := try(p, action)
	p.must(doing, err)
	return value
}

func call[P, R any](p *Page, command cdp.Command[P, R], params P) R {
	p.t.Helper()
	return run(p, command.Method, func(ctx context.Context, _ *chromedp.Target) (R, error) {
		return chromedp.Call(ctx, command, params)
	})
}

// script calls a function of page.js.
func (p *Page) script(function string, args ...string) string {
	encoded, _ := json.Marshal(append([]string{p.scope}, args...)) // strings always encode
	return fmt.Sprintf("((scope, ...args) => {%s\nreturn %s(...args)})(...%s)", helpers, function, encoded)
}

// await calls a function of page.js until it stops throwing, which also rides out a navigation.
func await[V any](p *Page, function string, args ...string) V {
	p.t.Helper()
	var value V
	p.until(fmt.Sprintf("%s %q", function, args), func() (err error) {
		value, err = try(p, chromedp.Evaluate[V](p.script(function, args...)))
		return err
	})
	return value
}

func (p *Page) until(doing string, attempt func() error) {
	p.t.Helper()
	deadline := time.Now().Add(p.Patience)
	err := attempt()
	for ; err != nil && time.Now().Before(deadline); err = attempt() {
		time.Sleep(25 * time.Millisecond)
	}
	p.must(doing, err)
}

func (p *Page) must(doing string, err error) {
	p.t.Helper()
	if err != nil {
		seen, _ := try(p, chromedp.Evaluate[string](`location.href + "\n" + document.body?.innerText`))
		p.t.Fatalf("browser: %s: %v\n\n%s", doing, err, seen)
	}
}
