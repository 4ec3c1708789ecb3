package offer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestAnOfferIsAnsweredOnce(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	accepted, declined := f.Offer(f.aid, "zoe@example.org", nil), f.Offer(f.aid, "ben@example.org", nil)
	require.NoError(t, f.accept(accepted))
	require.NoError(t, f.accept(accepted), "accepting again changes nothing")
	apptest.RequireFault(t, f.decline(accepted), fault.KindConflict)
	require.NoError(t, f.decline(declined))
	require.True(t, fault.HasCode(f.accept(declined), offer.Unavailable))

	require.Equal(t, offer.Claimed, f.get(accepted).Status)
	require.Equal(t, offer.Declined, f.get(declined).Status)
	require.Equal(t, 1, f.Count("grants"))
	require.Equal(t, 1, f.Count("events WHERE type = ?", offer.Accepted))
}

func TestAnOfferReaddressedSinceItWasReadIsNotAccepted(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	seen := f.Offer(f.aid, "zoe@example.org", nil)
	apptest.Must(f.Offers.Readdress(f.Ctx, f.Admin, seen.ID, "ben@example.org"))(t)
	require.True(t, fault.HasCode(f.accept(seen), offer.Unavailable))
	require.Zero(t, f.Count("people WHERE email = 'zoe@example.org'"))
}

func TestADisabledPersonCannotAccept(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	o := f.Offer(f.aid, zoe.Email, nil)
	apptest.Must(f.DB.ExecContext(f.Ctx, "UPDATE people SET disabled_at = now() WHERE id = ?", zoe.Person))(t)
	require.True(t, fault.HasCode(f.accept(o), offer.Unavailable))
	require.Zero(t, f.Count("grants"))
}

func TestAnIssuerCannotClaimTheirOwnOfferByTakingItsAddress(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ines := f.Issuer("ines", f.aid)
	o := f.create(ines, offer.Item{Email: "alias@example.org"}).Offers[0]
	require.NoError(t, f.Accounts.UpdatePerson(f.Ctx, f.Admin, ines.Person, account.Details{Name: ines.Name, Email: "alias@example.org"}))
	require.EqualError(t, f.accept(o), "An issuer cannot claim an offer of their own making.")
}

func TestAnOfferPastItsDateReadsAsExpiredAndCannotBeAccepted(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	o := f.create(f.Admin, offer.Item{Expires: f.Now().Add(time.Hour).Format(time.RFC3339)}).Offers[0]
	f.Time.Advance(2 * time.Hour)
	require.Equal(t, offer.Expired, f.get(o).Status)
	require.True(t, fault.HasCode(f.accept(o), offer.Unavailable))
}

func TestAHolderWhoHasAcceptedNeedsTheTransactionCodeNoMore(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	o := f.create(f.Admin, offer.Item{Email: zoe.Email, TxCode: true}).Offers[0]
	require.NoError(t, f.accept(o))
	require.True(t, f.get(o).NeedsTxCode())
	own := apptest.Must(f.Invitations.ForHolder(f.Ctx, zoe, f.get(o).GrantID))(t)
	f.ScanInvitation(own.Token).Collect()
}
