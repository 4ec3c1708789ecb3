package pages_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/message/messagetest"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/pages"
	"github.com/laurel-portal/laurel/web/webtest"
)

// sampleData matches what no catalogue can have: addresses, and the names that the tests give to people and things.
var sampleData = regexp.MustCompile(`\S+@example\.org|(https?|did):\S+|sample\.png|Sample reason|North Works|\b[0-9A-Z]{4}-[0-9A-Z]{4}\b|` +
	`\b(Laurel|Firefox|Sample|Admin-north|Ada|Ben|Pia|Kayak|Judo|Karate|Sumo|Aikido|Kendo|Zorb|Quill|Yurt|Wok|Vole)\b`)

// readAttributes are those that are shown or spoken, by the browser or by app.js.
var readAttributes = []string{
	"title", "aria-label", "placeholder", "alt", "data-announce", "data-label",
	"data-offline", "data-signed-out", "data-failed", "data-copy-blocked", "data-copied", "data-already",
}

// untranslated returns each text of a page in the pseudo-language that is neither from the catalogue nor sample data.
func untranslated(page *goquery.Selection) []string {
	page = page.Clone()
	page.Find("style, pre, textarea, select[name=time_zone]").Remove() // a command, what was typed, and IANA's names
	var texts []string
	page.Find("*").Each(func(_ int, e *goquery.Selection) {
		for _, name := range readAttributes {
			texts = append(texts, e.AttrOr(name, ""))
		}
		if e.Is("meta[name=description], meta[property='og:title'], meta[property='og:description']") {
			texts = append(texts, e.AttrOr("content", ""))
		}
		e.AfterHtml(" ") // so that the words of neighbours do not run together
	})
	texts = append(texts, page.Text())

	var found []string
	for _, text := range texts {
		words := strings.Fields(sampleData.ReplaceAllString(messagetest.Unmarked(text), " "))
		words = slices.DeleteFunc(words, func(word string) bool { return !strings.ContainsFunc(word, unicode.IsLetter) })
		if len(words) > 0 {
			found = append(found, strings.Join(words, " "))
		}
	}
	return found
}

func TestUntranslatedTextIsFoundInContentAndAttributes(t *testing.T) {
	t.Parallel()
	page, err := goquery.NewDocumentFromReader(strings.NewReader(
		`<title>Home</title><p>⟦Join <a>North Works</a>⟧ now</p><p>Ada</p><p>12</p><input placeholder="Search"><img alt="⟦Logo⟧">`))
	require.NoError(t, err)
	require.Equal(t, []string{"Search", "Home now"}, untranslated(page.Find("html")))
}

// proofreader is a server in the pseudo-language. It fails the test for any page it reads that bypasses the catalogue.
type proofreader struct {
	*webtest.Server
	paths []string // of every GET that it has read
}

func newProofreader(t *testing.T, demo *pages.Demo) *proofreader {
	options := func(*apptest.World) web.Options { return web.Options{Demo: demo} }
	return &proofreader{Server: webtest.StartWith(t, options, func(c *app.Config) { c.Language = messagetest.Pseudo(t) })}
}

// read checks an answer, or the page to which it redirects, and returns that page.
func (r *proofreader) read(page *webtest.Response) *webtest.Response {
	r.T.Helper()
	for {
		if page.Request().Method == http.MethodGet {
			r.paths = append(r.paths, page.Request().URL.Path)
		}
		if page.Status != http.StatusSeeOther || strings.HasPrefix(page.Header.Get("Location"), "https://") { // another site is never asked
			break
		}
		page = page.Follow()
	}
	if !strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
		return page
	}
	if found := untranslated(page.Find("html")); len(found) > 0 {
		r.T.Errorf("%s shows %q. Use ui.Say, and then run `make generate`.", page.Request().URL.Path, found)
	}
	return page
}

// crawl reads the pages at start, and every page that their links and images lead to.
func (r *proofreader) crawl(c *webtest.Client, start ...string) {
	r.T.Helper()
	seen := map[string]bool{address.Reference: true}
	for queue := start; len(queue) > 0; queue = queue[1:] {
		link, _, _ := strings.Cut(strings.TrimPrefix(queue[0], r.URL), "#")
		if !strings.HasPrefix(link, "/") || seen[link] {
			continue
		}
		seen[link] = true
		r.read(c.Get(link)).Find("a, img").Each(func(_ int, e *goquery.Selection) {
			queue = append(queue, e.AttrOr("href", e.AttrOr("src", "")))
		})
	}
}
