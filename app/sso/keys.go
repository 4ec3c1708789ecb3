package sso

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

const (
	// KeyLife is how long a key that its provider has withdrawn may still be trusted.
	KeyLife = 5 * time.Minute
	// RefetchEvery bounds the fetches that unknown keys cause, since anyone can send a token that names one.
	RefetchEvery = 30 * time.Second
	// retryEvery bounds them while the provider is away.
	retryEvery = 5 * time.Second
)

// algorithms are those that a provider may sign with. None is symmetric, so a client secret can forge nothing.
var algorithms = []jose.SignatureAlgorithm{jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA}

// keyCache has one provider's keys. go-oidc's own keeps them for ever, and fetches for every unknown one.
type keyCache struct {
	savedAt time.Time // of the provider, so that saving it drops the keys in every process

	mu          sync.Mutex // held during a fetch, which others then share
	keys        []jose.JSONWebKey
	fetchedAt   time.Time
	refetchedAt time.Time // the last fetch for an unknown key
	failedAt    time.Time
	failure     error
}

func (s *Service) cacheOf(p Provider) *keyCache {
	s.cachesMu.Lock()
	defer s.cachesMu.Unlock()
	cache := s.caches[p.Org]
	if cache == nil || !cache.savedAt.Equal(p.UpdatedAt) {
		cache = &keyCache{savedAt: p.UpdatedAt}
		s.caches[p.Org] = cache
	}
	return cache
}

func (s *Service) dropKeys(org id.Org) {
	s.cachesMu.Lock()
	defer s.cachesMu.Unlock()
	delete(s.caches, org)
}

// keysOf returns the provider's keys. With missed, the caller has a token that those it got before did not verify.
func (s *Service) keysOf(ctx context.Context, p Provider, missed bool) ([]jose.JSONWebKey, error) {
	cache := s.cacheOf(p)
	cache.mu.Lock()
	defer cache.mu.Unlock()
	now := s.Now()
	fresh := now.Sub(cache.fetchedAt) < KeyLife
	if fresh && !missed {
		return cache.keys, nil
	}
	if fresh && now.Sub(cache.refetchedAt) < RefetchEvery {
		return cache.keys, cache.failure
	}
	if cache.failure != nil && now.Sub(cache.failedAt) < retryEvery {
		return nil, cache.failure
	}
	if missed {
		cache.refetchedAt = now
	}
	keys, err := s.fetchKeys(context.WithoutCancel(ctx), p) // one caller hanging up must not fail the rest
	if err != nil {
		cache.failedAt = s.Now()
		cache.failure = s.refuse(p, fault.Unavailable(retryEvery, "The signing keys of %s cannot be fetched just now. %s", p.Name, trouble(err)))
		return nil, cache.failure
	}
	cache.keys, cache.fetchedAt, cache.failure = keys, now, nil
	return keys, nil
}

func (s *Service) fetchKeys(ctx context.Context, p Provider) (keys []jose.JSONWebKey, err error) {
	var set struct{ Keys []json.RawMessage }
	if err := s.getJSON(ctx, p.Endpoints.Keys, nil, &set); err != nil {
		return nil, err
	}
	if set.Keys == nil {
		return nil, errUnreadable
	}
	for _, raw := range set.Keys {
		var key jose.JSONWebKey
		err := key.UnmarshalJSON(raw)
		if err == nil && key.IsPublic() && key.Use != "enc" { // a set may also hold kinds that we do not know
			keys = append(keys, key)
		}
	}
	return keys, nil
}

// getJSON reads a document of the provider's. The header may be nil.
func (s *Service) getJSON(ctx context.Context, address string, header http.Header, into any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return fmt.Errorf("ask the provider: %w", err)
	}
	maps.Copy(request.Header, header)
	request.Header.Set("Accept", "application/json")
	response, err := s.client.Do(request)
	if err != nil {
		return fmt.Errorf("ask the provider: %w", err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return statusError(response.StatusCode)
	}
	if err := json.NewDecoder(response.Body).Decode(into); err != nil {
		return errors.Join(errUnreadable, err)
	}
	return nil
}

// signedPayload is a key set for go-oidc whose token has already been verified.
type signedPayload []byte

func (p signedPayload) VerifySignature(context.Context, string) ([]byte, error) { return p, nil }

var errNotSigned = errors.New("none of the provider's keys signed it")

// verify checks a token's signature, issuer, audience and dates. Its error is a fault only if the keys cannot be had.
func (s *Service) verify(ctx context.Context, p Provider, audience, token string) (*oidc.IDToken, error) {
	signed, err := jose.ParseSignedCompact(token, algorithms)
	if err != nil {
		return nil, errors.New("it is not a JWT signed with a public-key algorithm")
	}
	for _, missed := range []bool{false, true} {
		keys, err := s.keysOf(ctx, p, missed)
		if err != nil {
			return nil, err
		}
		payload, verified := signedBy(signed, keys)
		if verified {
			names := slice.Map(algorithms, func(a jose.SignatureAlgorithm) string { return string(a) })
			return oidc.NewVerifier(p.Issuer, signedPayload(payload), &oidc.Config{ClientID: audience, Now: s.Now, SupportedSigningAlgs: names}).Verify(ctx, token)
		}
	}
	return nil, errNotSigned
}

func signedBy(signed *jose.JSONWebSignature, keys []jose.JSONWebKey) (payload []byte, verified bool) {
	named := signed.Signatures[0].Header.KeyID
	for _, key := range keys {
		if named != "" && key.KeyID != named {
			continue
		}
		payload, err := signed.Verify(key)
		if err == nil {
			return payload, true
		}
	}
	return nil, false
}
