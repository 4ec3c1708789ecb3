package account

import (
	"context"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestTheLineIsBoundedAndLetsGoOfThoseWhoHangUp(t *testing.T) {
	t.Parallel()
	l := newLine()
	var done func()
	for range guessesAtOnce {
		var err error
		done, err = l.wait(t.Context())
		require.NoError(t, err)
	}
	ctx, hangUp := context.WithCancel(t.Context())
	var waiting sync.WaitGroup
	for range maxWaiting {
		waiting.Go(func() {
			_, err := l.wait(ctx)
			assert.ErrorIs(t, err, context.Canceled)
		})
	}
	for l.present.Load() < guessesAtOnce+maxWaiting {
		runtime.Gosched()
	}
	_, err := l.wait(t.Context())
	require.True(t, fault.Is(err, fault.KindThrottled))

	hangUp()
	waiting.Wait()
	done()
	_, err = l.wait(t.Context())
	require.NoError(t, err)
}
