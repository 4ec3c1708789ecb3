package text_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/text"
)

func TestCuttingCountsCharactersAndShorteningSaysSo(t *testing.T) {
	t.Parallel()
	require.Equal(t, []string{"", "Zoë", "Zoë!"}, []string{text.Cut("Zoë!", 0), text.Cut("Zoë!", 3), text.Cut("Zoë!", 9)})
	require.Equal(t, []string{"Zo…", "Zoë!"}, []string{text.Shorten("Zoë!", 3), text.Shorten("Zoë!", 4)})
}
