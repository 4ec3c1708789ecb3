package browser

import (
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/chromedp/chromedp"
)

func (p *Page) collect(messages iter.Seq2[chromedp.ConsoleMessage, error]) {
	for message, err := range messages {
		if err != nil {
			return
		}
		// Chromium logs every 4xx answer, though a refused form is the product at work.
		refusal := strings.Contains(message.Text, "responded with a status of 4") && !strings.Contains(message.URL, "/static/")
		if (message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException) && !refusal {
			p.mu.Lock()
			p.errors = append(p.errors, message.Text+" "+message.URL)
			p.mu.Unlock()
		}
	}
}

// Errors returns the console errors, exceptions and content security policy violations so far.
func (p *Page) Errors() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.errors)
}

// SidewaysScroll says what makes the page wider than its window, or returns "".
func (p *Page) SidewaysScroll() string {
	p.t.Helper()
	return await[string](p, "overflow")
}

// Preloading is off because it fetches stylesheets in a way that a strict policy may refuse.
const runAxe = `axe.run({preload: false, resultTypes: ["violations"], runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]})
	.then((r) => r.violations.flatMap((v) => v.nodes.map((n) => v.id + ": " + n.html.slice(0, 200) + "\n" + n.failureSummary)))`

// Axe returns axe-core's violations of WCAG 2.2 AA. It needs JavaScript to be on.
func (p *Page) Axe() []string {
	p.t.Helper()
	if !Eval[bool](p, `"axe" in window`) {
		_, here, _, _ := runtime.Caller(0)
		source, err := os.ReadFile(filepath.Join(filepath.Dir(here), "../wallet/node_modules/axe-core/axe.min.js"))
		if err != nil {
			missing(p.t, "axe-core is not installed; run npm ci in web/e2e/wallet")
		}
		Eval[bool](p, string(source)+";true")
	}
	return Eval[[]string](p, runAxe)
}
