package sso

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Trial is what a provider sent in a test sign-in, and what a real one would have done with it.
type Trial struct {
	Provider Provider
	Account  Account // zero if the provider did not get as far as naming someone
	Match    Match
	Refusal  *fault.Error // nil if they would be signed in
}

// Try is SignIn for an admin who is testing the settings. It signs nobody in, and stores nothing.
func (s *Service) Try(ctx context.Context, by account.Actor, back Callback) (t Trial, err error) {
	if err := by.Require(account.Admin); err != nil {
		return t, err
	}
	t.Provider, err = s.Provider(ctx, by.Org.ID)
	if err != nil {
		return t, err
	}
	t.Account, err = s.Return(ctx, t.Provider, back)
	if err == nil {
		t.Match, err = match(ctx, s.DB, t.Provider, t.Account)
	}
	if err == nil && t.Match.Person.Disabled() {
		err = fault.New(fault.KindForbidden, message.New("%s is disabled.", t.Match.Person.DisplayName()))
	}
	t.Refusal = fault.As(err)
	if t.Refusal != nil {
		return t, nil
	}
	return t, err
}
