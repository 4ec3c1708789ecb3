package local

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPostgresGetsAnEighthOfTheMachineWithinBounds(t *testing.T) {
	t.Parallel()
	for machineMiB, want := range map[int64]string{0: "256MB", 1024: "256MB", 8192: "1024MB", 1 << 20: "2048MB"} {
		require.Contains(t, memorySettings(machineMiB*mib), "shared_buffers="+want)
	}
}
