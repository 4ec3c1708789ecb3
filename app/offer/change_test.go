package offer_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

func TestChangesCommitWithTheirEventsAndMailOrNotAtAll(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	var made offer.Made
	f.RequireAtomic(func() (err error) {
		made, err = f.Invitations.CreateAndShare(f.Ctx, f.Admin, offer.Making{Items: []offer.Item{{Type: "first_aid", Email: "zoe@example.org"}}})
		return err
	}, "offers", "events", "invitations", "river_job")
	f.RequireAtomic(func() error {
		_, err := f.Offers.Revoke(f.Ctx, f.Admin, offer.IDs(made.Offers), "Made in error")
		return err
	}, "events", "river_job")
	f.RequireAtomic(func() error { return f.Offers.Delete(f.Ctx, f.Admin, made.Offers[0].ID) }, "events")
}

func TestRacesOnOneOfferHaveOneWinner(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	for range 5 {
		one := f.Offer(f.aid, "", nil)
		scan := f.scan(one)
		token := apptest.Must(scan.Exchange(""))(t)
		apptest.RequireOneWinner(t, 2, func(i int) error {
			if i == 0 {
				return f.Offers.Delete(f.Ctx, f.Admin, one.ID)
			}
			_, err := scan.CollectWith(token)
			return err
		})
	}
	one := f.Offer(f.aid, "zoe@example.org", nil)
	f.scan(one).Collect()
	apptest.RequireOneWinner(t, 4, func(int) error { return f.revoke(one) })
	require.Len(t, f.Inbox("zoe@example.org"), 1)
}

func TestChangingOnlyTheCaseOfAnAddressKeepsItsLinks(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	o := f.Offer(f.aid, "zoe@example.org", nil)
	apptest.Must(f.Invitations.Share(f.Ctx, f.Admin, []id.Offer{o.ID}))(t)
	token := f.LastToken("zoe@example.org")
	for _, email := range []string{"zoe@example.org", "Zoe@example.org"} {
		changed := apptest.Must(f.Offers.Readdress(f.Ctx, f.Admin, o.ID, email))(t)
		require.Equal(t, email, changed.Email)
		require.True(t, changed.EmailSent)
	}
	f.ScanInvitation(token).Collect()
}

func TestAnOfferKeepsTheFirstAddressAndIdentityCheckThatItIsGiven(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	o := f.Offer(f.aid, "", nil)
	narrow := func(email string, check offer.IdentityCheck) (bool, error) {
		return db.InTx(f.Ctx, f.DB, func(tx bun.Tx) (bool, error) { return f.Offers.Narrow(f.Ctx, tx, f.Admin, &o, email, check) })
	}
	require.True(t, apptest.Must(narrow("zoe@example.org", offer.EmailCode))(t))
	require.False(t, apptest.Must(narrow("ben@example.org", offer.NoCheck))(t))
	_, err := narrow("zoe@example.org", offer.OIDC)
	apptest.RequireField(t, err, "context")
	require.Equal(t, "zoe@example.org", f.get(o).Email)
	require.Equal(t, offer.EmailCode, f.get(o).IdentityCheck)
}

func TestOnlyAnAdminOrItsMakerChangesACollectionAndItsOffersOutliveIt(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ines, theo := f.Issuer("ines", f.aid), f.Issuer("theo", f.Type("forklift"))
	spring := apptest.Must(f.Offers.SaveCollection(f.Ctx, ines, "", "Spring"))(t)
	o := f.Offer(f.aid, "", nil)
	apptest.RequireFault(t, f.Offers.Move(f.Ctx, theo, []id.Offer{o.ID}, spring.ID), fault.KindForbidden)
	require.NoError(t, f.Offers.Move(f.Ctx, ines, []id.Offer{o.ID}, spring.ID))
	require.Equal(t, 1, apptest.Must(f.Offers.Sizes(f.Ctx, ines, spring))(t)[spring.ID])
	require.Empty(t, apptest.Must(f.Offers.Sizes(f.Ctx, theo, spring))(t), "he may not read the offer")

	_, err := f.Offers.SaveCollection(f.Ctx, theo, spring.ID, "His")
	apptest.RequireFault(t, err, fault.KindForbidden)
	apptest.RequireFault(t, f.Offers.DeleteCollection(f.Ctx, theo, spring.ID), fault.KindForbidden)
	apptest.Must(f.Offers.SaveCollection(f.Ctx, ines, spring.ID, "Summer"))(t)
	require.Equal(t, "Summer", f.get(o).Collection.Name)
	require.NoError(t, f.Offers.DeleteCollection(f.Ctx, f.Admin, spring.ID))
	require.Empty(t, f.get(o).CollectionID)
}
