package google

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/clock"
)

const (
	rootsLifetime = time.Hour
	// Anyone can post a callback, so this is the most often that one makes us call Google.
	refetchPause = time.Minute
)

// Verifier checks callbacks against Google's root keys, which it caches. One serves every issuer.
type Verifier struct {
	provider pass.Provider
	url      string
	clock    clock.Clock

	mu             sync.Mutex
	roots          []signingKey
	fetched, tried time.Time
	failure        error // of the last try
}

// NewVerifier fetches nothing until the first callback.
func NewVerifier(client *http.Client, urls URLs, now clock.Clock) *Verifier {
	return &Verifier{provider: pass.Provider{Name: providerName, HTTP: client}, url: urls.RootKeys, clock: now}
}

// anyRoot reports whether a current root key passes the test. A miss may mean that Google has a new key.
func (v *Verifier) anyRoot(ctx context.Context, test func(signingKey) bool) (bool, error) {
	passes := func(root signingKey) bool {
		current := root.KeyExpiration == "" || v.clock.Now().Before(fromMillis(root.KeyExpiration))
		return current && root.ProtocolVersion == protocol && test(root)
	}
	// While Google cannot be reached, the keys that we have still count.
	if roots, _ := v.rootKeys(ctx, rootsLifetime); slices.ContainsFunc(roots, passes) {
		return true, nil
	}
	roots, err := v.rootKeys(ctx, refetchPause)
	if slices.ContainsFunc(roots, passes) {
		return true, nil
	}
	return false, err
}

func (v *Verifier) rootKeys(ctx context.Context, maxAge time.Duration) ([]signingKey, error) {
	const action = "give its root keys"
	v.mu.Lock()
	defer v.mu.Unlock()
	now := v.clock.Now()
	if now.Sub(v.fetched) < maxAge || now.Sub(v.tried) < refetchPause {
		return v.roots, v.failure
	}
	// The outcome is shared, so one caller's hanging up must not decide it.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	var answer struct{ Keys []signingKey }
	v.tried = now
	v.failure = v.provider.Do(ctx, pass.Call{Action: action, Method: http.MethodGet, URL: v.url, Into: &answer})
	if v.failure == nil && len(answer.Keys) == 0 {
		v.failure = v.provider.Unexpected(action)
	}
	if v.failure == nil {
		v.roots, v.fetched = answer.Keys, now
	}
	return v.roots, v.failure
}
