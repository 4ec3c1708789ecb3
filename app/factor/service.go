package factor

import (
	"context"
	"fmt"
	"time"

	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Events of this package.
var (
	PasskeyAdded         = event.Define("passkey.added", "Passkey added")
	PasskeyRemoved       = event.Define("passkey.removed", "Passkey removed")
	AuthenticatorAdded   = event.Define("authenticator.added", "Authenticator app added")
	AuthenticatorRemoved = event.Define("authenticator.removed", "Authenticator app removed")
	CodesRenewed         = event.Define("recovery_codes.renewed", "New recovery codes made")
	CodeUsed             = event.Define("recovery_code.used", "Recovery code used")
	WasReset             = event.Define("second_factor.reset", "Second factors removed by an admin")
)

// Service manages second factors.
type Service struct {
	platform.Deps
	accounts *account.Service
	party    *webauthn.WebAuthn // nil where the public URL cannot have passkeys
}

// New wires the service.
func New(deps platform.Deps, accounts *account.Service) *Service {
	return &Service{Deps: deps, accounts: accounts, party: relyingParty(deps.Site)}
}

// Factors are those of one person.
type Factors struct {
	Passkeys           []Passkey
	AuthenticatorSince time.Time // zero if they have none
	RecoveryCodes      int       // how many are left
}

// HasAuthenticator reports whether they have an authenticator app.
func (f Factors) HasAuthenticator() bool { return !f.AuthenticatorSince.IsZero() }

// Count leaves out the recovery codes.
func (f Factors) Count() int {
	if f.HasAuthenticator() {
		return len(f.Passkeys) + 1
	}
	return len(f.Passkeys)
}

// Mine returns the actor's own.
func (s *Service) Mine(ctx context.Context, by account.Actor) (Factors, error) {
	return load(ctx, s.DB, by.Person)
}

// Of returns those with which a pending sign-in can be finished.
func (s *Service) Of(ctx context.Context, waiting account.Pending) (Factors, error) {
	return load(ctx, s.DB, waiting.Person.ID)
}

func load(ctx context.Context, q bun.IDB, person id.Person) (f Factors, err error) {
	if err := q.NewSelect().Model(&f.Passkeys).Where("person_id = ?", person).Order("id").Scan(ctx); err != nil {
		return f, fmt.Errorf("list passkeys: %w", err)
	}
	var since bun.NullTime
	err = q.QueryRowContext(ctx, `SELECT (SELECT created_at FROM authenticators WHERE person_id = ?0),
		(SELECT count(*) FROM recovery_codes WHERE person_id = ?0)`, person).Scan(&since, &f.RecoveryCodes)
	if err != nil {
		return f, fmt.Errorf("load authenticator and recovery codes: %w", err)
	}
	f.AuthenticatorSince = since.Time
	return f, nil
}
