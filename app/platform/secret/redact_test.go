package secret_test

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

const sampleToken = "-Sample_Token0123456789abcdefGH_"

func TestATokenIsTakenOutOfEveryKindOfLink(t *testing.T) {
	t.Parallel()
	require.Len(t, secret.NewToken(), len(sampleToken))
	for before, after := range map[string]string{
		"see https://laurel.example.org/invite?t=": ", thanks", "https://app.example.org/go?x=1&t=": "&y=2", "/invite?t=0199-an-id.passed.": "",
		"https://laurel.example.org/passes/": "/apple", "/o/north/offers/": "", "/o/north/presentations/0199-an-id.": "",
		"eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.e30.": "",
	} {
		for _, text := range []string{before + sampleToken + after, url.QueryEscape(before + sampleToken + after)} {
			require.NotContains(t, secret.WithoutLinks(text), sampleToken)
			require.NotContains(t, secret.Redact(text), sampleToken)
		}
	}
	require.Equal(t, "See /invite?t=[secret], or [secret].", secret.Redact("See /invite?t="+sampleToken+", or "+sampleToken+"."))
}

func TestWhatIsNoTokenStays(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"did:key:z6MkhaXgBZDvotDkL5257faiztiGiC2QtKLGpbnnEGta2doK", "/manage/offers/01a2a925-15f4-79b6-9106-c11c4749ea54",
		"9e107d9d372bb6826bd81d3542a419d6", "https://video.example.org/watch?v=abcDEF&t=90", "A long sentence of ordinary words, with Capitals.",
		"Course Working-At-Height-Refresher-2026", "WorkingAtHeightRefresherCourse26", "https://lms.example.org/presentations/Working-At-Height-Refresher-Slides-2026.pdf",
		"https://docs.example.org/d/1BxiMVs0XRA5nFMdKvBdBZjgmUUqptlb/view",
	} {
		require.Equal(t, text, secret.Redact(text))
	}
	require.Equal(t, sampleToken, secret.WithoutLinks(sampleToken), "an external id may look like one")
}
