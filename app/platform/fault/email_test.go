package fault

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnAddressIsCleanedOrRefused(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		" ana@example.org\u00a0", "ana@example.org\u200c", "ana\u200d@example.org", "\ufeffana@example.org", "ana@example.org/", "ana@example.org.", "ana@example.org;",
		"<ana@example.org>", "• ana@example.org", "/ana@example.org", "'ana@example.org'", "mailto:ana@example.org?subject=Hello", "Silva, Ana <ana@example.org>", "Ana (ana@example.org)", "ａｎａ＠example.org",
	} {
		address, _, ok := ReadEmail(text)
		require.True(t, ok, text)
		require.Equal(t, "ana@example.org", address, text)
	}
	for _, text := range []string{"", "ana", "ana@example", "ana silva@example.org", "ana@example.org, bo@example.org", "ana@example.org/path", "Bo <bo@example.org>; Ana <ana@example.org>"} {
		_, _, ok := ReadEmail(text)
		require.False(t, ok, text)
	}
	require.Equal(t, "o'neil+aid@example.org", CleanEmail("o’neil+aid@example.org"))
}
