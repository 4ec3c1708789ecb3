package upload

import (
	"context"
	"errors"
	"runtime/debug"
	"sync"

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

// Reserve waits its turn for some bytes of the budget. The caller calls release once it no longer refers to them.
func Reserve(ctx context.Context, size int64) (release func(), err error) {
	if size > memoryBudget {
		return nil, errOverBudget
	}
	if err := budget.Acquire(ctx, size); err != nil {
		return nil, err
	}
	if size < worthCollecting {
		return func() { budget.Release(size) }, nil
	}
	collector.hurry()
	return func() {
		collector.relax()
		debug.FreeOSMemory() // or the next file would be allocated beside this one's garbage
		budget.Release(size)
	}, nil
}

// pacing makes the garbage collector run sooner while a large file is in memory. Its usual pace lets the heap reach twice what is in use.
type pacing struct {
	mu           sync.Mutex
	files, usual int
}

var collector pacing

func (p *pacing) hurry() {
	const percent = 20
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.files == 0 {
		p.usual = debug.SetGCPercent(percent)
	}
	p.files++
}

func (p *pacing) relax() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.files--
	if p.files == 0 {
		debug.SetGCPercent(p.usual)
	}
}
