package ui

import (
	"bytes"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/a-h/templ"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/static"
)

func render(t *testing.T, components ...templ.Component) *goquery.Document {
	t.Helper()
	var html bytes.Buffer
	require.NoError(t, templ.Join(components...).Render(t.Context(), &html))
	doc, err := goquery.NewDocumentFromReader(&html)
	require.NoError(t, err)
	return doc
}

func TestFormKeepsWhatWasTypedButNotPasswords(t *testing.T) {
	t.Parallel()
	f := Form{Values: url.Values{
		"name": {`"><b>`}, "note": {"\nline"}, "password": {"secret"}, "role": {"b"}, "scopes": {"a", "c"}, "agree": {"true"}, "days": {""},
	}}
	options := []Option{Opt("a", "A"), Opt("b", "B"), Opt("c", "C")}
	doc := render(t, f.Input("name", "Name"), f.Textarea("note", "Note"), f.Password("password", "Password"),
		f.Select("role", "Role", options...), f.Checkboxes("scopes", "Scopes", options...), f.Checkbox("agree", "Agree"),
		f.Number("days", "Days").Default("30"), f.Number("uses", "Uses").Default("1"))

	require.Equal(t, `"><b>`, doc.Find("#f-name").AttrOr("value", ""))
	require.Equal(t, "\nline", doc.Find("#f-note").Text())
	require.True(t, doc.Find("#f-password").Is(":not([value])"))
	require.Equal(t, "B", doc.Find("option[selected]").Text())
	require.Equal(t, []string{"a", "c", "true"}, goquery.Map(doc.Find("[checked]"), func(_ int, s *goquery.Selection) string {
		return s.AttrOr("value", "")
	}))
	require.Empty(t, doc.Find("#f-days").AttrOr("value", "?"), "a cleared field stays cleared")
	require.Equal(t, "1", doc.Find("#f-uses").AttrOr("value", ""))
}

func TestSummaryLinksToTheFieldOfItsOwnRow(t *testing.T) {
	t.Parallel()
	f := Form{Err: fault.Field("claims.level", "Enter the level.")}.In("row7")
	doc := render(t, f.Summary(), Form{}.In("row6").Input("claims.level", "Level"), f.Input("claims.level", "Level"))

	input := doc.Find(doc.Find("[data-error-summary] a").AttrOr("href", ""))
	require.Equal(t, 1, input.Length())
	require.Equal(t, "true", input.AttrOr("aria-invalid", ""))
	require.Equal(t, "Error: Enter the level.", doc.Find("#"+input.AttrOr("aria-describedby", "")).Text())
}

func TestSummaryShowsAFaultWithNoFields(t *testing.T) {
	t.Parallel()
	require.Contains(t, render(t, Form{Err: fault.Conflict("Already decided.")}.Summary()).Text(), "Already decided.")
	require.Empty(t, render(t, Form{}.Summary()).Text())
}

func TestContentTooLongForAQRCodeGetsANotice(t *testing.T) {
	t.Parallel()
	require.Contains(t, render(t, QR(strings.Repeat("x", 5000), "")).Text(), "does not fit")
}

func TestEveryNamedIconIsBuilt(t *testing.T) {
	t.Parallel()
	source, err := os.ReadFile("icon.go")
	require.NoError(t, err)
	names := regexp.MustCompile(`IconName = "(.+)"`).FindAllStringSubmatch(string(source), -1)
	require.NotEmpty(t, names)
	for _, name := range names {
		require.NotEmpty(t, static.Icon(name[1]), name[1])
	}
}

func TestOnlyARowWithNothingElseToPressIsOneLink(t *testing.T) {
	t.Parallel()
	whole := func(row RowView) bool {
		var html strings.Builder
		require.NoError(t, row.Render(t.Context(), &html))
		return strings.Contains(html.String(), "row-whole")
	}
	linked := Row("Ada").Href("/ada")
	require.True(t, whole(linked))
	require.False(t, whole(linked.Actions(Submit("Approve"))))
	require.False(t, whole(linked.Select("id", "1")))
	require.False(t, whole(linked.Settled()), "a double click on its last button would open it")
}
