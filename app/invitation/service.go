package invitation

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Events of this package. A wallet's steps carry the invitation too, and complete its timeline.
// Created has the first channel as its code, and the delivery events have theirs.
var (
	Created            = event.Define("invitation.created", "Invitation created")
	WasOpened          = event.Define("invitation.opened", "Invitation opened")
	WasRedeemed        = event.Define("invitation.redeemed", "One place of the invitation taken")
	WasClaimed         = event.Define("invitation.claimed", "Invitation used")
	WasRevoked         = event.Define("invitation.revoked", "Invitation cancelled")
	WasReplaced        = event.Define("invitation.replaced", "A new link was made")
	HasExpired         = event.Define("invitation.expired", "Invitation expired")
	HasFailed          = event.Define("invitation.failed", "Invitation failed")
	DeliveryQueued     = event.Define("delivery.queued", "Invitation queued for sending")
	DeliverySent       = event.Define("delivery.sent", "Invitation sent")
	DeliveryArrived    = event.Define("delivery.delivered", "Invitation delivered")
	DeliveryBounced    = event.Define("delivery.bounced", "Invitation bounced")
	DeliverySoftFailed = event.Define("delivery.soft_failed", "Sending failed, and will be tried again")
	DeliveryHardFailed = event.Define("delivery.hard_failed", "Sending was refused")
	DeliveryAbandoned  = event.Define("delivery.abandoned", "Sending was given up")
	ChannelSwitched    = event.Define("delivery.channel_switched", "Trying the next channel")
	CodeMailed         = event.Define("identity.code_sent", "Identity code emailed")
	CheckPassed        = event.Define("identity.passed", "Identity confirmed")
	CheckFailed        = event.Define("identity.failed", "Identity check failed")
)

// Service manages invitations.
type Service struct {
	platform.Deps
	accounts *account.Service
	grants   *grant.Service
	offers   *offer.Service
	issuer   *issuance.Service
	with     Helpers
}

// Helpers are the services that only some actions and channels need.
type Helpers struct {
	Keys     *keyring.Service
	SSO      *sso.Service
	Webhooks *webhook.Service
	Verifier *presentation.Service
}

// New wires the service, which moves invitations along as their offers and their mail do.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, offers *offer.Service, issuer *issuance.Service, with Helpers) *Service {
	s := &Service{Deps: deps, accounts: accounts, grants: grants, offers: offers, issuer: issuer, with: with}
	deps.Mail.OnOutcome(topicInvitation, s.recordMailOutcomes)
	with.Webhooks.OnLinkOutcome(s.recordWebhookOutcomes)
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(10*time.Minute, sweepArgs{})
	grants.UsedBy(grant.Use{One: "invitation", Many: "invitations", Count: "SELECT count(*) FROM invitations WHERE type_id = ? AND offer_id IS NULL"})
	return s
}
