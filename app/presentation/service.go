package presentation

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Events of this package. Each has the check as its subject, and carries its invitation. Verified has the holder
// as its person, and a follower that returns a fault undoes it. WasRefused has the reason as its code.
var (
	Requested   = event.Define("presentation.requested", "Asked to present a credential")
	RequestRead = event.Define("presentation.request_read", "Wallet read the request")
	Verified    = event.Define("presentation.verified", "Credential presented and verified")
	WasRefused  = event.Define("presentation.refused", "Presentation refused")
)

// Service runs checks.
type Service struct {
	platform.Deps
	keys     *keyring.Service
	verifier *verification.Service
	webhooks *webhook.Service
}

// New wires the service and its clean-up job.
func New(deps platform.Deps, keys *keyring.Service, verifier *verification.Service, webhooks *webhook.Service) *Service {
	s := &Service{Deps: deps, keys: keys, verifier: verifier, webhooks: webhooks}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(time.Hour, sweepArgs{})
	return s
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "presentation.sweep" }

// Sweep deletes the checks that invitations started and that nobody answered.
func (s *Service) Sweep(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, "DELETE FROM presentation_checks WHERE invitation_id IS NOT NULL AND status = 'waiting' AND expires_at < ?",
		s.Now().Add(-24*time.Hour))
	if err != nil {
		return fmt.Errorf("delete unanswered checks: %w", err)
	}
	return nil
}

// KeepNewest deletes all but n of the unanswered checks of an invitation that the caller has locked.
func (s *Service) KeepNewest(ctx context.Context, tx bun.Tx, invitation id.Invitation, n int) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM presentation_checks WHERE id IN (
		SELECT id FROM presentation_checks WHERE invitation_id = ? AND status = 'waiting' ORDER BY id DESC OFFSET ?)`, invitation, n)
	if err != nil {
		return fmt.Errorf("delete the oldest unanswered checks: %w", err)
	}
	return nil
}

// Withdraw ends the open checks of invitations that can no longer be used.
func (s *Service) Withdraw(ctx context.Context, tx bun.Tx, invitations ...id.Invitation) error {
	if len(invitations) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx,
		"UPDATE presentation_checks SET expires_at = ?0 WHERE invitation_id IN (?1) AND status <> 'verified' AND expires_at > ?0",
		s.Now(), bun.List(invitations))
	if err != nil {
		return fmt.Errorf("end the invitations' checks: %w", err)
	}
	return nil
}
