package wallet

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// SkipOrFail ends a test that lacks a tool. It skips, saying so on standard
// error too, but with CI=true it fails: there a skip would pass unnoticed.
func SkipOrFail(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("cannot skip with CI=true: %s", reason)
	}
	fmt.Fprintf(os.Stderr, "SKIPPED %s: %s\n", t.Name(), reason)
	t.Skip(reason)
}

// Require calls SkipOrFail unless the wallet can run. Every command does so
// itself; call it first to save setting up a test that would then be skipped.
func Require(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("node"); err != nil {
		SkipOrFail(t, "the test wallet needs Node 20.19 or later")
	}
	ModuleFile(t, "@openid4vc/openid4vci/package.json")
}

// ModuleFile returns the path of a file in an npm package, such as
// "axe-core/axe.min.js", or calls SkipOrFail if it is not installed.
func ModuleFile(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(dir(), "node_modules", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		SkipOrFail(t, "npm packages are missing: run `npm ci` in web/e2e/wallet")
	}
	return path
}

// dir finds this folder from any package's tests, which run in their own.
func dir() string {
	if _, file, _, _ := runtime.Caller(0); filepath.IsAbs(file) {
		return filepath.Dir(file)
	}
	root, _ := os.Getwd() // Built with -trimpath.
	for root != filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
		root = filepath.Dir(root)
	}
	return filepath.Join(root, "web", "e2e", "wallet")
}
