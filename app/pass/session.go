package pass

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/laurel-portal/laurel/app/platform/clock"
)

// Session calls a provider with an OAuth access token, which it keeps until that runs out.
type Session struct {
	Provider Provider
	Clock    clock.Clock
	TokenURL string
	Grant    func() (url.Values, error) // the form that asks for a token

	mu      sync.Mutex
	token   string
	expires time.Time
}

// Do makes the call. A token can be withdrawn early, so a 401 is tried once more with a new one.
func (s *Session) Do(ctx context.Context, call Call) (err error) {
	for range 2 {
		call.bearer, err = s.accessToken(ctx, call.bearer)
		if err != nil {
			return err
		}
		err = s.Provider.Do(ctx, call)
		if !HasStatus(err, http.StatusUnauthorized) {
			break
		}
	}
	return err
}

// SignIn makes sure that the provider gives a token.
func (s *Session) SignIn(ctx context.Context) error {
	_, err := s.accessToken(ctx, "")
	return err
}

func (s *Session) accessToken(ctx context.Context, refused string) (string, error) {
	const action = "give an access token"
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.token != refused && s.Clock.Now().Before(s.expires) {
		return s.token, nil
	}
	form, err := s.Grant()
	if err != nil {
		return "", fmt.Errorf("make the request for an access token: %w", err)
	}
	var answer struct {
		Token   string `json:"access_token"`
		Seconds int32  `json:"expires_in"`
	}
	if err := s.Provider.Do(ctx, Call{Action: action, Method: http.MethodPost, URL: s.TokenURL, Form: form, Into: &answer}); err != nil {
		// Callers take 404 and 409 to mean "already done", which here they do not.
		if HasStatus(err, http.StatusNotFound) || HasStatus(err, http.StatusConflict) {
			return "", &Error{Provider: s.Provider.Name, Action: action, Cause: "it does not know the account or the address in the settings"}
		}
		return "", err
	}
	if answer.Token == "" {
		return "", s.Provider.Unexpected(action)
	}
	lifetime := time.Duration(cmp.Or(answer.Seconds, 300)) * time.Second
	s.token, s.expires = answer.Token, s.Clock.Now().Add(lifetime-time.Minute)
	return s.token, nil
}
