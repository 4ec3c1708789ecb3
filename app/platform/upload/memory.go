package upload

import (
	"context"
	"errors"
	"runtime/debug"

	"golang.org/x/sync/semaphore"
)

const (
	// memoryBudget is shared by all the large files that a process works on at once.
	// It fits one phone's JPEG of MaxPixels, or four of 12 megapixels, and keeps the server under 300 MiB.
	memoryBudget = 200 << 20
	// worthCollecting is the least memory for which a garbage collection is forced.
	worthCollecting = 16 << 20
)

var (
	budget        = semaphore.NewWeighted(memoryBudget)
	errOverBudget = errors.New("the file needs more memory than all may have together")
)

// reserve waits its turn for some bytes of the budget. The caller calls release once it no longer refers to them.
func reserve(ctx context.Context, size int64) (release func(), err error) {
	if size > memoryBudget {
		return nil, errOverBudget
	}
	if err := budget.Acquire(ctx, size); err != nil {
		return nil, err
	}
	return func() {
		// Left alone, the collector would let the next file be allocated beside this one's garbage.
		if size >= worthCollecting {
			debug.FreeOSMemory()
		}
		budget.Release(size)
	}, nil
}
