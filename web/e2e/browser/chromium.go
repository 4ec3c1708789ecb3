// Package browser drives Chromium in tests as a person would: by labels and visible text.
// Every call waits for what it needs, and fails the test with the page's text if that never comes.
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/chromedp/chromedp"
)

// T is the part of testing.TB that the driver uses.
type T interface {
	Helper()
	Cleanup(func())
	Fatalf(format string, args ...any)
	Skipf(format string, args ...any)
}

// One process serves a whole test binary, since starting it costs more than most tests.
var shared struct {
	once sync.Once
	ctx  context.Context
	stop func()
	err  error
}

// Close ends the shared browser. Call it from TestMain, after the tests.
func Close() {
	if shared.stop != nil {
		shared.stop()
	}
}

func chromium(t T) context.Context {
	t.Helper()
	path := executable()
	if path == "" {
		missing(t, "Chromium is not on PATH and LAUREL_CHROMIUM is not set")
	}
	shared.once.Do(func() { launch(path) })
	if shared.err != nil {
		t.Fatalf("start %s: %v", path, shared.err)
	}
	return shared.ctx
}

func executable() string {
	if path := os.Getenv("LAUREL_CHROMIUM"); path != "" {
		return path
	}
	// The headless shell is the same engine without the browser's own windows, and takes a third less work.
	for _, name := range []string{"chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func launch(path string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.StartTimeout(time.Minute),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("hide-scrollbars", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium refuses to sandbox root
	)
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stopBrowser := chromedp.NewContext(allocator)
	shared.ctx, shared.err = ctx, chromedp.Do(ctx)
	shared.stop = func() { stopBrowser(); stopAllocator() }
}

// missing skips a test that lacks a tool, except in CI, where a skip would hide a hole.
func missing(t T, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s, and CI=true allows no skipping", reason)
	}
	fmt.Fprintln(os.Stderr, "SKIPPED a browser test:", reason)
	t.Skipf("%s", reason)
}
