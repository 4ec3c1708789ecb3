//go:build linux

package faults

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/db/dbtest"
)

const kills = 3

// The managed Postgres ends with each kill too, and the next start must wait for that.
func TestKillsDuringClaimsLoseNothingAndIssueNothingTwice(t *testing.T) {
	t.Parallel()
	p, random := serve(t, managed), dice(t)
	c := p.startCrowd()
	for range kills {
		c.awaitClaims(2)
		time.Sleep(time.Duration(random.Int64N(int64(2 * pause))))
		p.kill()
		p.restart()
	}
	c.requireNothingLostOrDoubled()
}

func TestKillsDuringWebhookCallsRepeatThemUnderTheSameID(t *testing.T) {
	t.Parallel()
	p, random := serve(t, dbtest.URL(t)), dice(t)
	var (
		fuse   atomic.Int64 // calls until the next kill
		mu     sync.Mutex
		bodies = map[string][]string{}
		cut    []string
	)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return
		}
		mu.Lock()
		defer mu.Unlock()
		id := r.Header.Get("webhook-id")
		bodies[id] = append(bodies[id], string(body))
		if fuse.Add(-1) == 0 {
			cut = append(cut, id)
			p.kill()
		}
	}))
	t.Cleanup(receiver.Close)
	p.expect(201, p.api("POST", "/api/v1/webhooks", object{"url": receiver.URL, "events": []string{"grant.created"}}))

	c := p.startCrowd()
	for range kills {
		fuse.Store(1 + random.Int64N(5))
		p.restart()
	}
	restarted := time.Now()
	c.requireNothingLostOrDoubled()
	await(t, "every delivery", func() bool { return p.count("webhook_deliveries WHERE state <> 'delivered'") == 0 })
	t.Logf("all was delivered %s after the last restart", time.Since(restarted).Round(time.Second))

	mu.Lock()
	defer mu.Unlock()
	grants := map[string]bool{}
	for id, calls := range bodies {
		grants[answer{body: calls[0]}.at("data", "id")] = true
		for _, body := range calls {
			require.Equal(t, calls[0], body, id)
		}
	}
	require.Len(t, bodies, len(c.invited))
	require.Len(t, grants, len(c.invited))
	require.Len(t, cut, kills)
	for _, id := range cut {
		assert.Greater(t, len(bodies[id]), 1, "a call that had no answer must be made again")
	}
}
