package account

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/throttle"
)

const tooManyForAccount = "Too many wrong passwords for this account: the limit is %d."

var (
	passwordsByClient = throttle.Rule{
		Name: "password-client", Limit: 50, Window: 15 * time.Minute,
		TooMany: "Too many wrong passwords from your network: the limit is %d.",
	}
	// passwordsByAddress counts tries that open nothing, so that an address is refused alike with an account and without.
	passwordsByAddress = throttle.Rule{Name: "password-account", Limit: 10, Window: 15 * time.Minute, TooMany: tooManyForAccount}
	// passwordsByPerson counts for each account tried, whatever the password opened in another organisation.
	passwordsByPerson = throttle.Rule{Name: "password-person", Limit: 10, Window: 15 * time.Minute, TooMany: tooManyForAccount}
)

const (
	// guessesAtOnce is well below every limit above, since a try is counted until it proves right.
	guessesAtOnce = 3
	// maxWaiting is about a quarter of a minute's hashing.
	maxWaiting = 1000
)

// line lets a few tries run, and has a bounded number wait.
type line struct {
	running chan struct{}
	present atomic.Int64
}

func newLine() *line { return &line{running: make(chan struct{}, guessesAtOnce)} }

// wait returns once it is the caller's turn, which lasts until they call done.
func (l *line) wait(ctx context.Context) (done func(), err error) {
	if l.present.Add(1) > guessesAtOnce+maxWaiting {
		l.present.Add(-1)
		return nil, fault.Throttled(15*time.Second, "Many people are signing in just now. Try again in a moment.")
	}
	select {
	case l.running <- struct{}{}:
		return func() { <-l.running; l.present.Add(-1) }, nil
	case <-ctx.Done():
		l.present.Add(-1)
		return nil, ctx.Err()
	}
}

// guess tries a password on the accounts of one address, and returns those that it opens. Only what was checked and found wrong stays counted.
func (s *Service) guess(ctx context.Context, email string, people []Person, password string) ([]Person, error) {
	byClient := throttle.Try{Rule: passwordsByClient, Key: throttle.Client(ctx)}
	byAddress := throttle.Try{Rule: passwordsByAddress, Key: strings.ToLower(email)}
	done, err := s.guessing.wait(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	if err := s.Throttle.TakeAll(ctx, byClient, byAddress); err != nil {
		return nil, err
	}
	result, err := s.tryEach(ctx, people, password)
	if len(result.opened) == 0 && result.wrong == 0 && err == nil && result.locked == nil {
		passwordMatches(decoyHash(), password) // so that the time taken does not tell whether there is an account
		return nil, nil
	}
	if result.wrong == 0 {
		err = errors.Join(err, s.Throttle.Refund(ctx, byClient.Rule, byClient.Key))
	}
	if result.wrong == 0 || len(result.opened) > 0 {
		err = errors.Join(err, s.Throttle.Refund(ctx, byAddress.Rule, byAddress.Key))
	}
	if err != nil {
		return nil, err
	}
	if len(result.opened) == 0 {
		return nil, result.locked
	}
	return result.opened, nil
}

// tried is what came of a password.
type tried struct {
	opened []Person
	wrong  int
	locked error // the refusal of an account that was past its limit, and so was not tried
}

func (s *Service) tryEach(ctx context.Context, people []Person, password string) (result tried, err error) {
	for _, p := range people {
		if p.PasswordHash == "" {
			continue
		}
		err := s.Throttle.Take(ctx, passwordsByPerson, string(p.ID))
		if fault.Is(err, fault.KindThrottled) {
			result.locked = err
			continue
		}
		if err != nil {
			return result, err
		}
		if !passwordMatches(p.PasswordHash, password) {
			result.wrong++
			continue
		}
		result.opened = append(result.opened, p)
		if err := s.Throttle.Refund(ctx, passwordsByPerson, string(p.ID)); err != nil {
			return result, err
		}
	}
	return result, nil
}
