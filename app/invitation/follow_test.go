package invitation_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/db"
)

func TestDeletingAnOfferEndsItsLinks(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	_, minted := mintBatch(o, o.Type("first_aid"), 1, invitation.Terms{Mail: true})
	require.NoError(t, o.Offers.Delete(o.Ctx, o.Admin, minted[0].OfferID))
	require.Equal(t, invitation.Revoked, apptest.Must(o.Invitations.Get(o.Ctx, o.Admin, minted[0].ID))(t).Status)
	require.Empty(t, o.Inbox("row0@example.org"))
	_, err := o.Invitations.Look(o.Ctx, minted[0].Token)
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestNothingMoreGoesToAnOffersOldAddress(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	_, expired := mintBatch(o, o.Type("first_aid"), 1, invitation.Terms{Life: time.Minute})
	o.Time.Set(o.Now().Add(time.Hour))
	item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(expired[0].OfferID)}
	live := apptest.Must(o.Invitations.Create(o.Ctx, o.Admin, item, invitation.Terms{}))(t)
	require.NoError(t, db.Do(o.Ctx, o.DB, func(tx bun.Tx) error {
		return o.Events.Record(o.Ctx, tx, o.Admin.Source(), event.Event{Type: offer.Readdressed, Offer: live.OfferID})
	}))
	require.Equal(t, invitation.Revoked, apptest.Must(o.Invitations.Look(o.Ctx, live.Token))(t).Status())
	apptest.RequireFault(t, o.Invitations.Renew(o.Ctx, expired[0].Token), fault.KindConflict)
	_, err := o.Invitations.Resend(o.Ctx, o.Admin, expired[0].ID, invitation.Terms{})
	apptest.RequireFault(t, err, fault.KindConflict)
}

func TestOnlyAHoldersOwnLinkSkipsTheOffersIdentityCheck(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	ada := o.Person("ada")
	grant := o.Grant(ada, o.Type("first_aid"), nil)
	apptest.Must(o.DB.ExecContext(o.Ctx, "UPDATE offers SET identity_check = ?", offer.EmailCode))(t)
	require.Empty(t, apptest.Must(o.Invitations.Redeem(o.Ctx, o.LastToken(ada.Email), issuance.Final))(t).Started)
	o.ScanInvitation(apptest.Must(o.Invitations.ForHolder(o.Ctx, ada, grant.ID))(t).Token).Collect()
}
