package offer_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
)

func TestRevokingAnUnclaimedOfferTellsOnlyARecipientWhoCouldHaveClaimedIt(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	waiting, declined := f.Offer(f.aid, "zoe@example.org", nil), f.Offer(f.aid, "ben@example.org", nil)
	require.NoError(t, f.decline(declined))
	require.NoError(t, f.revoke(waiting, declined))
	require.Empty(t, f.Inbox("ben@example.org"))
	told := f.LastMail("zoe@example.org")
	require.Equal(t, "Your First aid offer has been revoked", told.Subject)
	require.Contains(t, told.Text, "North Works has withdrawn its offer")
	require.Contains(t, told.Text, "Made in error")
}

func TestRevokingAGrantRevokesTheOffersThatCouldBringItBack(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	g := f.Grant(zoe, f.aid, nil)
	spare := f.Offer(f.aid, "ZOE@example.org", nil)
	otherType, otherPerson := f.Offer(f.Type("forklift"), zoe.Email, nil), f.Offer(f.aid, "ben@example.org", nil)
	f.Revoke(g.ID)
	require.Equal(t, offer.Revoked, f.get(spare).Status)
	for _, o := range []offer.Offer{otherType, otherPerson} {
		require.Equal(t, offer.Ready, f.get(o).Status, o.Email)
	}
}

func TestASupersededGrantEndsItsOfferUnlessAWalletHasIt(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	collected, accepted := f.Offer(f.aid, "zoe@example.org", nil), f.Offer(f.aid, "zoe@example.org", nil)
	f.scan(collected).Collect()
	require.NoError(t, f.accept(accepted))
	require.NoError(t, f.accept(f.Offer(f.aid, "zoe@example.org", nil)))
	require.Equal(t, offer.Claimed, f.get(collected).Status)
	require.Equal(t, offer.Expired, f.get(accepted).Status)
}

func TestAnIdentityCheckExpectsTheHoldersNewAddress(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	checked, plain := f.Offer(f.aid, zoe.Email, nil), f.Offer(f.aid, zoe.Email, nil)
	require.NoError(t, f.accept(plain))
	require.NoError(t, f.accept(checked))
	apptest.Must(f.DB.ExecContext(f.Ctx, "UPDATE offers SET identity_check = ? WHERE id = ?", offer.EmailCode, checked.ID))(t)
	require.NoError(t, f.Accounts.UpdatePerson(f.Ctx, f.Admin, zoe.Person, account.Details{Name: zoe.Name, Email: "moved@example.org"}))
	require.Equal(t, "moved@example.org", f.get(checked).Email)
	require.Equal(t, "zoe@example.org", f.get(plain).Email)
}
