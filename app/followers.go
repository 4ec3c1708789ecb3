package app

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/review"
)

// followers is everything that an event sets off, in order, inside the transaction that records it. A follower may
// record events of its own, whose followers then run before the next in its list. Events not named here have none.
func (a *App) followers() event.Followers {
	publishGrant := a.Webhooks.Publishing(a.Grants.WebhookPayload)
	publishRequest := a.Webhooks.Publishing(review.WebhookPayload)

	return event.Followers{
		// Organisations and people.
		account.OrgCreated:     {a.Keys.MakeFirstKeys, door.AddKinds},
		account.Moving:         {a.Offers.BindToPeople},
		account.PersonUpdated:  {a.Offers.UpdateExpectedAddresses, a.Invitations.EndAtOldAddresses, a.Doors.SyncPassesOfPeople},
		account.PersonDisabled: {a.Doors.SyncPassesOfPeople},
		account.PersonEnabled:  {a.Doors.SyncPassesOfPeople},

		// Requests and grants.
		review.Created:      {publishRequest},
		review.Decided:      {publishRequest},
		grant.Created:       {a.Reviews.ApproveGranted, publishGrant, a.Doors.SyncPassesOfGrants},
		grant.WasRevoked:    {a.Offers.RevokeWithGrants, publishGrant, a.Doors.SyncPassesOfGrants},
		grant.HasExpired:    {a.Offers.LapseWithGrants, publishGrant, a.Doors.SyncPassesOfGrants},
		grant.WasSuperseded: {a.Offers.LapseWithGrants},

		// Offers.
		offer.Accepted:    {a.Receipts.Keep},
		offer.WasDeclined: {a.Receipts.Keep, a.Invitations.EndWithOffers},
		offer.WasRevoked:  {a.Invitations.EndWithOffers},
		offer.Lapsed:      {a.Invitations.EndWithOffers},
		offer.Deleted:     {a.Invitations.EndWithOffers},
		offer.Readdressed: {a.Issuance.EndMisaddressed, a.Invitations.EndMisaddressed},

		// Wallets.
		issuance.TokenIssued:     {a.Invitations.MarkInProgress},
		issuance.Collected:       {a.Invitations.UseForCollection},
		presentation.RequestRead: {a.Invitations.MarkInProgress},
		presentation.Verified:    {a.Invitations.UseForPresentation},

		// Doors.
		door.Created:   {a.Doors.Publish},
		door.Updated:   {a.Doors.Publish},
		door.Deleted:   {a.Doors.Publish},
		provider.Saved: {a.Doors.RetryFailedSyncs},
	}
}
