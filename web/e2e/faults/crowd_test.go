//go:build linux

package faults

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const crowdSize = 4

// crowd keeps inviting new people and claiming for them, and tries again while the server is away.
type crowd struct {
	p                *process
	stopping         atomic.Bool
	people, finished atomic.Int64
	workers          sync.WaitGroup

	mu          sync.Mutex
	invited     map[string]string // the token of each acknowledged invitation, by address
	credentials []string
	unanswered  int // claims that were committed, but whose answer the fault cut off
}

func (p *process) startCrowd() *crowd {
	c := &crowd{p: p, invited: map[string]string{}}
	for range crowdSize {
		c.workers.Go(func() {
			for !c.stopping.Load() && !p.t.Failed() {
				if err := c.visit(); !errors.Is(err, errAway) {
					assert.NoError(p.t, err)
				}
				time.Sleep(pause) // keeps the counts small on a fast machine
			}
		})
	}
	p.t.Cleanup(c.stop)
	return c
}

func (c *crowd) visit() error {
	email := address("holder", int(c.people.Add(1)))
	token, err := c.p.invite(email)
	if err != nil {
		return err
	}
	credential, err := c.p.wallet().claim(token)
	interrupted := errors.Is(err, errAway)
	for start := time.Now(); errors.Is(err, errAway) && !c.p.t.Failed() && time.Since(start) < patience; {
		time.Sleep(pause)
		credential, err = c.p.wallet().claim(token)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.invited[email] = token
	if interrupted && errors.Is(err, errUsed) {
		c.unanswered++
		return nil
	} else if err == nil {
		c.credentials = append(c.credentials, credential)
		c.finished.Add(1)
	}
	return err
}

// awaitClaims returns after count more.
func (c *crowd) awaitClaims(count int) {
	goal := c.finished.Load() + int64(count)
	await(c.p.t, "claims to succeed", func() bool { return c.finished.Load() >= goal })
}

// stop lets each finish the claim that it has begun.
func (c *crowd) stop() {
	c.stopping.Store(true)
	c.workers.Wait()
}

func (c *crowd) requireNothingLostOrDoubled() {
	c.awaitClaims(crowdSize)
	c.stop()
	p, t := c.p, c.p.t
	for _, from := range []string{
		"grants", "issued_credentials", "(SELECT DISTINCT person_id FROM grants) AS holders",
		"(SELECT DISTINCT status_list_id, status_index FROM issued_credentials) AS slots", "invitations WHERE usage_count = 1",
	} {
		require.Equal(t, len(c.invited), p.count(from), from)
	}
	for _, credential := range c.credentials {
		require.Equal(t, "valid", p.verdict(credential))
	}
	links := p.links()
	for email, token := range c.invited {
		require.Equal(t, token, links[email], email)
	}
	t.Logf("%d invitations, of which %d were collected without the wallet hearing", len(c.invited), c.unanswered)
}
