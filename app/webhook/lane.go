package webhook

import (
	"math/rand/v2"
	"sync"
	"time"
)

const (
	// laneWidth calls go to one endpoint at a time, from each process.
	laneWidth = 4
	// A worker waits for room only in a lane whose calls take less than quick.
	quick       = 200 * time.Millisecond
	maxDeferral = 10 * time.Minute
)

// lanes share the workers among endpoints, so that a slow one cannot hold them all.
type lanes struct{ byEndpoint sync.Map }

type lane struct {
	room chan struct{}

	mu      sync.Mutex
	entered time.Time     // when the latest call began
	took    time.Duration // how long the latest call to end took
	booked  time.Time     // the latest time at which a job was told to come back
}

func (l *lanes) of(endpoint EndpointID) *lane {
	found, _ := l.byEndpoint.LoadOrStore(endpoint, &lane{room: make(chan struct{}, laneWidth)})
	return found.(*lane)
}

// enter takes a place in the lane, to be given back with leave. If there is none, it says when to come back.
func (l *lane) enter() (leave func(), later time.Duration) {
	select {
	case l.room <- struct{}{}:
	default:
		select {
		case l.room <- struct{}{}:
		case <-time.After(quick - l.pace()):
			return nil, l.book()
		}
	}
	start := time.Now()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entered = start
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.took = time.Since(start)
		<-l.room
	}, 0
}

// pace is how long a call to a full lane seems to take.
func (l *lane) pace() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return max(l.took, time.Since(l.entered))
}

// book spreads the jobs that found no room over the time that the endpoint needs for them, so that they do not all come back at once.
func (l *lane) book() time.Duration {
	step := l.pace() / laneWidth
	l.mu.Lock()
	defer l.mu.Unlock()
	wait := max(time.Until(l.booked), time.Second) + step
	if wait > maxDeferral {
		return maxDeferral/2 + rand.N(maxDeferral/2)
	}
	l.booked = time.Now().Add(wait)
	return wait
}
