package ui

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/message"
)

func TestRichEscapesArgumentsAndReadsNoTagsInThem(t *testing.T) {
	t.Parallel()
	var html strings.Builder
	sentence := Rich("<sr>To </sr><a>%s</a> & %s <i>", "</a><1><sr>", Strong("<b>")).Links(`/a?b="c"`)
	require.NoError(t, sentence.Render(t.Context(), &html))
	require.Equal(t, `<span class="sr-only">To </span><a href="/a?b=&#34;c&#34;">&lt;/a&gt;&lt;1&gt;&lt;sr&gt;</a> &amp; <strong>&lt;b&gt;</strong> &lt;i&gt;`, html.String())
}

func TestRichLinksOnlyToSafeAddresses(t *testing.T) {
	t.Parallel()
	require.Contains(t, render(t, Rich("<a>Go</a>").Links("javascript:x")).Find("a").AttrOr("href", ""), "about:invalid")
}

func TestATranslationMovesLinksAndArguments(t *testing.T) {
	t.Parallel()
	const key = "<a>Ask %s</a> or <a2>%s</a2>."
	language, err := message.NewLanguage(message.Catalogue{Language: "de", Sentences: map[string]map[message.Key]message.Forms{
		"views": {key: {"other": "<a2>%[2]s</a2> oder <a>%[1]s fragen</a>."}},
	}})
	require.NoError(t, err)
	var html strings.Builder
	require.NoError(t, Rich(key, "Ada", Name("Ben")).Links("/ada", "/ben").Render(message.WithLanguage(t.Context(), language), &html))
	require.Equal(t, `<a href="/ben"><bdi>Ben</bdi></a> oder <a href="/ada">Ada fragen</a>.`, html.String())
}
