package webhook

import (
	"math/rand/v2"
	"sync"
	"time"
)

const (
	// maxConcurrent is how many calls one process makes to one endpoint at a time.
	maxConcurrent = 4
	// A worker waits for a slot only if the endpoint's calls take less than quickCall.
	quickCall   = 200 * time.Millisecond
	maxDeferral = 10 * time.Minute
)

// limiters share the workers among endpoints, so that a slow one cannot hold them all.
type limiters struct{ byEndpoint sync.Map }

// limiter is a semaphore for one endpoint, which also estimates how fast the endpoint is.
type limiter struct {
	slots chan struct{}

	mu            sync.Mutex
	lastStart     time.Time     // when the latest call began
	lastDuration  time.Duration // of the latest call to end
	deferredUntil time.Time     // the latest time at which a job was told to come back
}

func (l *limiters) of(endpoint EndpointID) *limiter {
	found, _ := l.byEndpoint.LoadOrStore(endpoint, &limiter{slots: make(chan struct{}, maxConcurrent)})
	return found.(*limiter)
}

// acquire takes a slot, to be given back with release. If there is none, release is nil and it says when to come back.
func (l *limiter) acquire() (release func(), retryIn time.Duration) {
	select {
	case l.slots <- struct{}{}:
	default:
		select {
		case l.slots <- struct{}{}:
		case <-time.After(quickCall - l.callDuration()):
			return nil, l.nextDeferral()
		}
	}
	start := time.Now()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lastStart = start
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.lastDuration = time.Since(start)
		<-l.slots
	}, 0
}

// callDuration estimates how long a call takes while every slot is in use.
func (l *limiter) callDuration() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return max(l.lastDuration, time.Since(l.lastStart))
}

// nextDeferral spreads the jobs that found no slot over the time that the endpoint needs for them,
// so that they do not all come back at once.
func (l *limiter) nextDeferral() time.Duration {
	step := l.callDuration() / maxConcurrent
	l.mu.Lock()
	defer l.mu.Unlock()
	wait := max(time.Until(l.deferredUntil), time.Second) + step
	if wait > maxDeferral {
		return maxDeferral/2 + rand.N(maxDeferral/2)
	}
	l.deferredUntil = time.Now().Add(wait)
	return wait
}
