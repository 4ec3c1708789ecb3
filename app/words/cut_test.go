package words_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/words"
)

func TestCuttingCountsCharactersAndShorteningSaysSo(t *testing.T) {
	t.Parallel()
	require.Equal(t, []string{"", "Zoë", "Zoë!"}, []string{words.Cut("Zoë!", 0), words.Cut("Zoë!", 3), words.Cut("Zoë!", 9)})
	require.Equal(t, []string{"Zo…", "Zoë!"}, []string{words.Shorten("Zoë!", 3), words.Shorten("Zoë!", 4)})
}
