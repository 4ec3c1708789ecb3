package factor

import (
	"context"
	"fmt"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

const challengePurpose secret.Purpose = "passkey-challenge"

// answeredChallenges lets each be answered once. Only a good answer leaves a row, so strangers can ask for any number.
var answeredChallenges = throttle.Rule{Name: "passkey-challenge", Limit: 1, Window: ceremonyLife}

var errNotOurs = fault.Invalid("That passkey does not open an account here. It may have been removed.")

// Challenge asks a device for any passkey that it has for this site.
func (s *Service) Challenge() (prompt Prompt[protocol.PublicKeyCredentialRequestOptions], err error) {
	if s.party == nil {
		return prompt, errNoPasskeys
	}
	request, state, err := s.party.BeginDiscoverableLogin(webauthn.WithUserVerification(protocol.VerificationRequired))
	if err != nil {
		return prompt, fmt.Errorf("make a passkey's challenge: %w", err)
	}
	prompt.Options = request.Response
	prompt.Ticket, err = sealTicket(s, challengePurpose, "", ceremonyLife, *state)
	return prompt, err
}

// proved is a passkey that has just answered a challenge, with its new counter.
type proved struct {
	Passkey `bun:",extend"`
	Org     id.Org `bun:"org_id,scanonly"`
}

// checkAnswer spends the challenge that a passkey has answered.
func (s *Service) checkAnswer(ctx context.Context, answer Answer) (key proved, err error) {
	if s.party == nil {
		return key, errNoPasskeys
	}
	state, err := openTicket[webauthn.SessionData](s, challengePurpose, "", answer.Ticket)
	if err != nil {
		return key, err
	}
	parsed, err := protocol.ParseCredentialRequestResponseBytes([]byte(answer.Credential))
	if err != nil {
		return key, errNotOurs
	}
	err = s.DB.NewSelect().Model(&key).ColumnExpr("*, (SELECT org_id FROM people WHERE people.id = person_id)").Where("credential_id = ?", []byte(parsed.RawID)).Scan(ctx)
	if db.IsMissing(err) {
		return key, s.Throttle.Unknown(ctx, errNotOurs)
	}
	if err != nil {
		return key, fmt.Errorf("load passkey: %w", err)
	}
	itsOwner := func(_, _ []byte) (webauthn.User, error) {
		return owner{person: key.Person, passkeys: []Passkey{key.Passkey}}, nil
	}
	used, err := s.party.ValidateDiscoverableLogin(itsOwner, state, parsed)
	if err != nil {
		return key, s.Throttle.Unknown(ctx, errNotOurs)
	}
	if used.Authenticator.CloneWarning {
		return key, fault.Invalid("That passkey seems to have been copied, so it was refused. Sign in another way, and replace it.")
	}
	key.Credential = *used
	err = s.Throttle.Take(ctx, answeredChallenges, state.Challenge)
	if fault.Is(err, fault.KindThrottled) {
		return key, errStaleTicket
	}
	return key, err
}

// use locks the passkey's person, and stores its use. It refuses one that was removed meanwhile.
func (s *Service) use(ctx context.Context, tx bun.Tx, key proved) (account.Person, error) {
	p, err := account.LockPerson(ctx, tx, key.Org, key.Person)
	if err != nil {
		return p, err
	}
	key.LastUsedAt = s.Now()
	present, err := db.Changed(tx.NewUpdate().Model(&key.Passkey).Column("credential", "last_used_at").WherePK().Exec(ctx))
	if err != nil {
		return p, fmt.Errorf("note the use of a passkey: %w", err)
	}
	if !present {
		return p, errNotOurs
	}
	return p, nil
}
