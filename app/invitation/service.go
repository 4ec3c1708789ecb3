// Package invitation holds the links that each allow one action for a limited time, and their delivery.
// Only the hash of a token is kept, so a link can be handed out once, when it is minted.
package invitation

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
)

// Events of this package. A wallet's steps carry the invitation too, and complete its timeline.
var (
	Created            = event.Define("invitation.created", "Invitation created")
	WasOpened          = event.Define("invitation.opened", "Invitation opened")
	WasClaimed         = event.Define("invitation.claimed", "Invitation used")
	WasRevoked         = event.Define("invitation.revoked", "Invitation cancelled")
	HasFailed          = event.Define("invitation.failed", "Invitation failed")
	DeliveryQueued     = event.Define("delivery.queued", "Invitation queued for sending")
	DeliverySent       = event.Define("delivery.sent", "Invitation sent")
	DeliverySoftFailed = event.Define("delivery.soft_failed", "Sending failed, and will be tried again")
	DeliveryHardFailed = event.Define("delivery.hard_failed", "Sending was refused")
	DeliveryAbandoned  = event.Define("delivery.abandoned", "Sending was given up")
)

// Service manages invitations.
type Service struct {
	core.Deps
	accounts    *account.Service
	credentials *credential.Service
	offers      *offer.Service
	issuer      *issuance.Service
}

// New wires the service, which moves invitations along as their offers and their mail do.
func New(deps core.Deps, accounts *account.Service, credentials *credential.Service, offers *offer.Service, issuer *issuance.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, credentials: credentials, offers: offers, issuer: issuer}
	deps.Events.Follow(s.walletStarted, issuance.TokenIssued)
	deps.Events.Follow(s.offersCollected, issuance.Collected)
	deps.Events.Follow(s.offersEnded, offer.WasRevoked, offer.WasDeclined, offer.Lapsed)
	deps.Events.Follow(s.emailsChanged, account.PersonUpdated)
	deps.Mail.OnOutcome(topicInvitation, s.mailed)
	return s
}
