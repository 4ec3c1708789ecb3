package message_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/message/messagetest"
)

// polish is a model-made sample, chosen for its three plural forms.
func polish(t *testing.T) *message.Language {
	var c message.Catalogue
	require.NoError(t, json.Unmarshal([]byte(`{
		"language": "pl",
		"style": {"date": "{day} {month} {year} r.", "months": ["stycznia", "lutego", "marca"], "thousands": " ", "listGap": ", ", "lastListGap": " i ", "sentenceGap": " "},
		"sentences": {"sample": {
			"%d files": {"one": "jeden plik", "few": "%d pliki", "other": "%d plików"},
			"%s holds it until %s.": "Do %[2]s ma to %[1]s."}}}`), &c))
	l, err := message.NewLanguage(c)
	require.NoError(t, err)
	return l
}

var day = time.Date(2027, time.March, 4, 9, 30, 0, 0, time.UTC)

func TestPluralsFollowTheLanguagesOwnRules(t *testing.T) {
	t.Parallel()
	l := polish(t)
	for n, want := range map[int][2]string{
		0: {"0 files", "0 plików"}, 1: {"1 file", "jeden plik"}, 3: {"3 files", "3 pliki"},
		12: {"12 files", "12 plików"}, 1022: {"1,022 files", "1 022 pliki"},
	} {
		m := message.Plural(n, "%d file", "%d files")
		require.Equal(t, want, [2]string{m.String(), m.In(l)})
	}
}

func TestArgumentsAreWordedInTheReadersLanguageAndOrder(t *testing.T) {
	t.Parallel()
	m := message.New("%s holds it until %s.", message.List{"Ada", "Bo", "Cy"}, message.Date(day))
	require.Equal(t, "Ada, Bo and Cy holds it until 4 March 2027.", m.String())
	require.Equal(t, "Do 4 marca 2027 r. ma to Ada, Bo i Cy.", m.In(polish(t)))
	require.Equal(t, "4 Mar 2027 and 4 Mar 2027, 09:30", message.English.Say("%s and %s", message.ShortDate(day), message.DateTime(day)))
	require.Equal(t, "A, B or C", message.Choices{"A", "B", "C"}.In(message.English))
	require.Equal(t, "-1,234", message.Number(-1234).In(message.English))
}

func TestASentenceThatALanguageLacksComesInEnglish(t *testing.T) {
	t.Parallel()
	m := message.Join(message.New("Unknown to %s.", "it"), message.Message{}, message.Plural(1, "%d cat.", "%d cats."))
	require.Equal(t, "Unknown to it. 1 cat.", m.In(polish(t)))
	require.True(t, message.Join(message.Message{}).IsZero())
	require.Empty(t, message.Message{}.String())
}

func TestPeoplesTextIsNeverReadAsAPattern(t *testing.T) {
	t.Parallel()
	const typed = "100%s %[2]d {day}"
	require.Equal(t, typed, message.Verbatim(typed).String())
	encoded, err := json.Marshal(message.New("5%% of %s", typed))
	require.NoError(t, err)
	require.JSONEq(t, `"5% of `+typed+`"`, string(encoded))
}

func TestThePseudoLanguageShowsWhatBypassesTheCatalogue(t *testing.T) {
	t.Parallel()
	pseudo := messagetest.Pseudo(t)
	ctx := message.WithLanguage(t.Context(), pseudo)
	text := message.LanguageOf(ctx).Say("There is no such offer.") + " Glued on " + message.Date(day).In(pseudo)
	require.Equal(t, "Glued on", messagetest.Unmarked(text))
	require.Same(t, message.English, message.LanguageOf(t.Context()))
}
