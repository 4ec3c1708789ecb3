package ui

import (
	"net/url"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/stretchr/testify/require"
)

func TestSafeURLPassesOnlyListedSchemes(t *testing.T) {
	t.Parallel()
	for _, good := range []string{
		"", "/a:b", "?at=1:2", "#top", "https://example.org", "HTTP://example.org", "mailto:ada@example.org",
		"openid-credential-offer://?a=b", "openid4vp://?a=b", "data:image/png;base64,AAAA",
	} {
		require.EqualValues(t, good, SafeURL(good))
	}
	for _, bad := range []string{
		"javascript:x", " JavaScript:x", "java\nscript:x", "file:///a", "data:text/html,x", "data:image/svg+xml;base64,AAAA",
	} {
		require.Equal(t, templ.FailedSanitizationURL, SafeURL(bad), bad)
	}
}

func TestWithQueryKeepsOtherParameters(t *testing.T) {
	t.Parallel()
	u := &url.URL{Path: "/queue", RawQuery: "page=2&q=a%26b"}
	require.Equal(t, "/queue?page=3&q=a%26b", WithQuery(u, "page", "3"))
	require.Equal(t, "/queue?q=a%26b", WithQuery(u, "page", ""))
}

func TestDatesUseTheContextsZoneAndPresent(t *testing.T) {
	t.Parallel()
	now := time.Date(2027, 3, 4, 23, 30, 0, 0, time.UTC)
	require.Equal(t, "4 Mar 2027", Date(t.Context(), now))
	ctx := WithNow(WithLocation(t.Context(), time.FixedZone("", 2*3600)), now)
	require.Equal(t, "5 Mar 2027, 01:30", DateTime(ctx, now))
	require.Empty(t, Ago(ctx, time.Time{}))
	for offset, want := range map[time.Duration]string{
		-time.Second:         "just now",
		-time.Minute:         "1 minute ago",
		-5 * time.Hour:       "5 hours ago",
		-25 * time.Hour:      "yesterday",
		-26 * time.Hour:      "2 days ago",
		25 * time.Hour:       "tomorrow",
		72 * time.Hour:       "in 3 days",
		-31 * 24 * time.Hour: "2 Feb 2027",
	} {
		require.Equal(t, want, Ago(ctx, now.Add(offset)))
	}
}

func TestCountsHaveSeparators(t *testing.T) {
	t.Parallel()
	for n, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", -100: "-100", -123456: "-123,456", 1234567: "1,234,567"} {
		require.Equal(t, want, Count(n))
	}
	require.Equal(t, "1 person", Plural(1, "person", "people"))
	require.Equal(t, "1,200 people", Plural(int64(1200), "person", "people"))
}

func TestInitialsAreLetters(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{"": "", "🎉": "", "ada": "A", "élise van (Łuk) 🎉": "ÉŁ"} {
		require.Equal(t, want, initials(name))
	}
}

func TestTextIsLegibleOnAnyBrandColour(t *testing.T) {
	t.Parallel()
	for n := 0; n < 1<<24; n += 997 {
		c := rgb{float64(n >> 16), float64(n >> 8 & 0xff), float64(n & 0xff)}.legible()
		contrast := 1.05 / (c.luminance() + 0.05)
		if c.pale() {
			contrast = (c.luminance() + 0.05) / 0.05
		}
		require.Greater(t, contrast, 5.5, c)
	}
	require.Equal(t, "#28508c", parseColour("#28508C").String())
	require.Equal(t, forest, parseColour("url(#a)"))
}
