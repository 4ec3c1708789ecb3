package issuance

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/statuslist"
)

// Events of this package: every step of a wallet. Failed has the protocol's error as its code and the reason as its note.
var (
	Offered        = event.Define("wallet.offered", "QR code made")
	OfferRead      = event.Define("wallet.offer_read", "Wallet read the offer")
	TokenIssued    = event.Define("wallet.token_issued", "Wallet exchanged its code")
	Collected      = event.Define("wallet.collected", "Credential issued to a wallet")
	WalletKept     = event.Define("wallet.credential_accepted", "Wallet confirmed it was added")
	WalletDeleted  = event.Define("wallet.credential_deleted", "Wallet reported it was not kept")
	WalletCouldNot = event.Define("wallet.credential_failure", "Wallet could not store it")
	Failed         = event.Define("wallet.failed", "A wallet step failed")
)

// The protocol's errors, as the codes of faults. The older drafts rename some on the wire.
const (
	InvalidRequest           fault.Code = "invalid_request"
	InvalidGrant             fault.Code = "invalid_grant"
	InvalidToken             fault.Code = "invalid_token"
	InvalidProof             fault.Code = "invalid_proof"
	InvalidNonce             fault.Code = "invalid_nonce"
	InvalidCredentialRequest fault.Code = "invalid_credential_request"
	UnknownConfiguration     fault.Code = "unknown_credential_configuration"
	RequestDenied            fault.Code = "credential_request_denied"
	InvalidNotificationID    fault.Code = "invalid_notification_id"
	InvalidNotification      fault.Code = "invalid_notification_request"
)

// How long each secret of the flow lasts.
const (
	CodeLife  = 10 * time.Minute
	TokenLife = 5 * time.Minute
	NonceLife = 5 * time.Minute
)

// Service is the credential issuer.
type Service struct {
	platform.Deps
	offers      *offer.Service
	keys        *keyring.Service
	statusLists *statuslist.Service
}

// New wires the service and its clean-up job.
func New(deps platform.Deps, offers *offer.Service, keys *keyring.Service, statusLists *statuslist.Service) *Service {
	s := &Service{Deps: deps, offers: offers, keys: keys, statusLists: statusLists}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(6*time.Hour, sweepArgs{})
	return s
}

// EndMisaddressed stops the QR codes that the old address was given. Those of a deleted offer go with its row.
func (s *Service) EndMisaddressed(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if err := s.EndForOffer(ctx, tx, e.Offer); err != nil {
			return err
		}
	}
	return nil
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "issuance.sweep" }

// Sweep deletes the attempts that no wallet ever touched. The others say how far their offer got.
func (s *Service) Sweep(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, "DELETE FROM wallet_attempts WHERE step = ? AND expires_at < ?", StepCreated, s.Now().Add(-24*time.Hour))
	if err != nil {
		return fmt.Errorf("delete unused attempts: %w", err)
	}
	return nil
}

func refuse(code fault.Code, key message.Key, args ...any) *fault.Error {
	if code == InvalidToken {
		return fault.Unauthenticated(key, args...).WithCode(code)
	}
	return fault.Invalid(key, args...).WithCode(code)
}
