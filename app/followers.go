package app

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/certificate"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/team"
)

// followers is everything that an event sets off, in order, inside the transaction that records it. A follower may
// record events of its own, whose followers then run before the next in its list. Events not named here have none.
func (a *App) followers() event.Followers {
	publishGrant := a.Webhooks.Publishing(a.Grants.WebhookPayloads)
	publishRequest := a.Webhooks.Publishing(review.WebhookPayloads)

	return event.Followers{
		// Organisations and people.
		account.OrgCreated:     {a.Keys.MakeFirstKeys, door.AddKinds},
		account.PersonUpdated:  {a.Offers.BindToPeople, a.Offers.UpdateExpectedAddresses, a.Invitations.EndAtOldAddresses, a.Doors.SyncPassesOfPeople},
		account.PersonDisabled: {a.SSO.EndTokens, door.FollowAccounts, a.Doors.SyncPassesOfPeople},
		account.PersonEnabled:  {door.FollowAccounts, a.Doors.SyncPassesOfPeople},
		account.Readdressed:    {a.SSO.UnlinkReaddressed},
		account.TokensEnded:    {a.SSO.EndTokens},

		// Requests and grants.
		review.Created:      {publishRequest},
		review.Updated:      {publishRequest},
		review.Decided:      {publishRequest},
		grant.Created:       {a.Reviews.ApproveGranted, publishGrant, a.Doors.SyncPassesOfGrants},
		grant.WasRevoked:    {a.Offers.RevokeWithGrants, a.Reviews.CloseCorrections, publishGrant, a.Doors.SyncPassesOfGrants, a.Workflows.WarnProposers},
		grant.HasExpired:    {a.Offers.LapseWithGrants, publishGrant, a.Doors.SyncPassesOfGrants, a.Workflows.WarnProposers},
		grant.WasSuperseded: {a.Offers.LapseWithGrants, a.Reviews.CloseCorrections},
		grant.WasSuspended:  {a.Receipts.Outdate, publishGrant, a.Doors.SyncPassesOfGrants, a.Workflows.WarnProposers},
		grant.Reinstated:    {publishGrant, a.Doors.SyncPassesOfGrants, a.Invitations.TellHolders},
		grant.Corrected:     {a.Offers.CorrectWithGrants, review.FollowCorrections, a.Receipts.Outdate, publishGrant, a.Doors.SyncPassesOfGrants, a.Invitations.TellHolders},
		grant.Restored:      {a.Verifier.MoveToRestored, certificate.MoveToRestored, publishGrant, a.Invitations.TellHolders},
		grant.Imported:      {as(grant.Created, publishGrant), a.Doors.SyncPassesOfGrants},
		grant.Withdrawn:     {as(grant.WasRevoked, publishGrant), a.Doors.SyncPassesOfGrants},

		// Teams.
		account.JoinedByTeamLink: {a.Teams.AddJoiners},
		team.Updated:             {team.ForgetTally},
		team.Deleted:             {team.ForgetTally},
		importer.Completed:       {team.ForgetTally},
		importer.WasWithdrawn:    {team.ForgetTally},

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
		door.Created:     {a.Doors.Publish},
		door.Updated:     {a.Doors.Publish},
		door.Deleted:     {a.Doors.Publish},
		door.DoorsShut:   {a.Doors.SyncPassesOfPeople},
		door.DoorsOpened: {a.Doors.SyncPassesOfPeople},
		provider.Saved:   {a.Doors.RetryFailedSyncs},
	}
}

// as has a follower take events for those of another type, which webhooks already know.
func as(known event.Type, follow event.Follower) event.Follower {
	return func(ctx context.Context, tx bun.Tx, events []event.Event) error {
		return follow(ctx, tx, slice.Map(events, func(e event.Event) event.Event {
			e.Type = known
			return e
		}))
	}
}
