package factor

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const (
	creationPurpose secret.Purpose = "passkey-creation"
	// ceremonyLife is how long someone has to answer their device's prompt.
	ceremonyLife = 10 * time.Minute
	maxPasskeys  = 20
)

// PasskeyID names a passkey on the account page.
type PasskeyID = id.Of[Passkey]

// Passkey is the public half of one.
type Passkey struct {
	bun.BaseModel `bun:"table:passkeys"`

	ID           PasskeyID           `bun:"id,pk"`
	Person       id.Person           `bun:"person_id"`
	CredentialID []byte              `bun:"credential_id"`
	Name         string              `bun:"name"`
	Credential   webauthn.Credential `bun:"credential,type:jsonb"`
	CreatedAt    time.Time           `bun:"created_at"`
	LastUsedAt   time.Time           `bun:"last_used_at,nullzero"`
}

// relyingParty is nil for a site at which browsers refuse passkeys: an IP address, or plain http other than localhost.
func relyingParty(site platform.Site) *webauthn.WebAuthn {
	address, err := url.Parse(string(site))
	if err != nil {
		return nil
	}
	host := strings.ToLower(address.Hostname())
	if !site.Secure() && host != "localhost" && !strings.HasSuffix(host, ".localhost") {
		return nil
	}
	party, err := webauthn.New(&webauthn.Config{
		RPID: host, RPDisplayName: "Laurel", RPOrigins: []string{string(site)},
		// A passkey signs in by itself, so it must name its account and check who holds it.
		AuthenticatorSelection: protocol.AuthenticatorSelection{
			ResidentKey: protocol.ResidentKeyRequirementRequired, RequireResidentKey: new(true), UserVerification: protocol.VerificationRequired,
		},
	})
	if err != nil {
		return nil
	}
	return party
}

// OffersPasskeys reports whether the public URL is one at which passkeys work.
func (s *Service) OffersPasskeys() bool { return s.party != nil }

var errNoPasskeys = fault.Conflict("Passkeys work only where Laurel has an https address with a name, or is at localhost.")

// owner is a person as WebAuthn knows them. Their id is the user handle, which so holds nothing personal.
type owner struct {
	person       id.Person
	email, title string
	passkeys     []Passkey
}

func (o owner) WebAuthnID() []byte          { return []byte(o.person) }
func (o owner) WebAuthnName() string        { return o.email }
func (o owner) WebAuthnDisplayName() string { return o.title }

func (o owner) WebAuthnCredentials() []webauthn.Credential {
	return slice.Map(o.passkeys, func(p Passkey) webauthn.Credential { return p.Credential })
}

// Prompt is what a page gives to the browser's WebAuthn call.
type Prompt[Options any] struct {
	Ticket  Ticket  `json:"ticket"`
	Options Options `json:"options"`
}

// Answer is what that call returned, as JSON, with the ticket of its Prompt.
type Answer struct {
	Ticket     Ticket
	Credential string
}

// BeginPasskey asks the actor's device to make one.
func (s *Service) BeginPasskey(ctx context.Context, by account.Actor) (prompt Prompt[protocol.PublicKeyCredentialCreationOptions], err error) {
	if s.party == nil {
		return prompt, errNoPasskeys
	}
	if err := s.accounts.RequireRecent(by); err != nil {
		return prompt, err
	}
	has, err := load(ctx, s.DB, by.Person)
	if err != nil {
		return prompt, err
	}
	who := owner{person: by.Person, email: by.Email, title: by.Name + " · " + by.Org.Name, passkeys: has.Passkeys}
	already := webauthn.Credentials(who.WebAuthnCredentials()).CredentialDescriptors()
	creation, state, err := s.party.BeginRegistration(who, webauthn.WithExclusions(already))
	if err != nil {
		return prompt, fmt.Errorf("begin a passkey: %w", err)
	}
	prompt.Options = creation.Response
	prompt.Ticket, err = sealTicket(s, creationPurpose, by.Person, ceremonyLife, *state)
	return prompt, err
}

// AddPasskey stores the passkey that a device has made.
func (s *Service) AddPasskey(ctx context.Context, by account.Actor, name string, answer Answer) ([]RecoveryCode, error) {
	if err := s.accounts.RequireRecent(by); err != nil {
		return nil, err
	}
	var c fault.Check
	key := Passkey{ID: id.New[PasskeyID](), Person: by.Person, Name: c.Required("name", "passkey's name", name, 100), CreatedAt: s.Now()}
	if err := c.Err(); err != nil {
		return nil, err
	}
	made, err := s.checkCreation(by, answer)
	if err != nil {
		return nil, err
	}
	key.CredentialID, key.Credential = made.ID, *made
	return s.change(ctx, by, PasskeyAdded, message.New("A passkey has been added to your account"), func(tx bun.Tx) error {
		has, err := load(ctx, tx, by.Person)
		if err != nil {
			return err
		}
		if len(has.Passkeys) >= maxPasskeys {
			return fault.OverLimit("An account can have %d passkeys. Remove one first.", maxPasskeys)
		}
		_, err = tx.NewInsert().Model(&key).Returning("NULL").Exec(ctx)
		if db.IsUnique(err, "passkeys_credential") {
			return fault.Conflict("That passkey has already been added.")
		}
		if err != nil {
			return fmt.Errorf("store passkey: %w", err)
		}
		return nil
	})
}

var errNotMade = fault.Invalid("Your device did not make a passkey that we can use. It needs a screen lock or a PIN.")

func (s *Service) checkCreation(by account.Actor, answer Answer) (*webauthn.Credential, error) {
	if s.party == nil {
		return nil, errNoPasskeys
	}
	state, err := openTicket[webauthn.SessionData](s, creationPurpose, by.Person, answer.Ticket)
	if err != nil {
		return nil, err
	}
	parsed, err := protocol.ParseCredentialCreationResponseBytes([]byte(answer.Credential))
	if err != nil {
		return nil, errNotMade
	}
	made, err := s.party.CreateCredential(owner{person: by.Person}, state, parsed)
	if err != nil {
		return nil, errNotMade
	}
	made.Attestation = webauthn.CredentialAttestation{} // we asked for none, and trust no maker above another
	return made, nil
}

// RemovePasskey removes one of the actor's.
func (s *Service) RemovePasskey(ctx context.Context, by account.Actor, passkey PasskeyID) error {
	_, err := s.change(ctx, by, PasskeyRemoved, message.New("A passkey has been removed from your account"), func(tx bun.Tx) error {
		err := tx.QueryRowContext(ctx, "DELETE FROM passkeys WHERE id = ? AND person_id = ? RETURNING id", passkey, by.Person).Scan(&passkey)
		return fault.IfMissing(err, "There is no such passkey.")
	})
	return err
}
