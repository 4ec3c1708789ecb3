// Package e2e holds the tests that use Laurel as people do: in Chromium, with a wallet built on third-party libraries.
package e2e
