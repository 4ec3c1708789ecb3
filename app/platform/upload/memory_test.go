package upload

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALargeFileWaitsForTheMemoryOfAnother(t *testing.T) {
	_, err := Reserve(t.Context(), memoryBudget+1)
	require.ErrorIs(t, err, errOverBudget)

	release, err := Reserve(t.Context(), memoryBudget*2/3)
	require.NoError(t, err)
	require.False(t, budget.TryAcquire(memoryBudget/2))
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Reserve(gone, memoryBudget/2)
	require.ErrorIs(t, err, context.Canceled)

	release()
	release, err = Reserve(t.Context(), memoryBudget)
	require.NoError(t, err)
	release()
}
