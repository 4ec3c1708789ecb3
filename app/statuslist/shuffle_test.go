package statuslist

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestShuffleGivesEveryIndexExactlyOnce(t *testing.T) {
	t.Parallel()
	seed, taken := []byte("a fixed seed for this test......"), make([]bool, Size)
	for slot := range Size {
		taken[shuffle(seed, slot)] = true
	}
	require.NotContains(t, taken, false)
	// Lists in use depend on the mapping: changing it would hand out their indexes again.
	require.Equal(t, []int{167248, 237546, 28309}, []int{shuffle(seed, 0), shuffle(seed, 1), shuffle(seed, Size-1)})
}
