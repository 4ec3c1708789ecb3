package invitation_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

var all = paging.Window{Limit: 100, Count: true}

// mintBatch makes n offers, to row0@example.org and on, and invites to each as a row of one batch.
func mintBatch(o *apptest.Org, t grant.Type, n int, terms invitation.Terms) (id.Batch, []invitation.Minted) {
	terms.Batch = id.New[id.Batch]()
	profile := apptest.Must(o.Accounts.Profile(o.Ctx, o.Org.ID, ""))(o.T)
	offers, items := make([]offer.Offer, n), make([]invitation.Item, n)
	for row := range n {
		offers[row] = offer.Offer{Org: o.Org, Type: t, Profile: profile, Email: fmt.Sprintf("row%d@example.org", row)}
		items[row] = invitation.Item{
			Action: invitation.ReceiveOffer, Scope: invitation.ScopeBatchRow, Target: fmt.Sprint(terms.Batch, ":", row), SourceItem: strconv.Itoa(row), Offer: &offers[row],
		}
		require.NoError(o.T, o.Invitations.Check(o.Admin, &items[row]))
	}
	return terms.Batch, apptest.Must(db.InTx(o.Ctx, o.DB, func(tx bun.Tx) ([]invitation.Minted, error) {
		require.NoError(o.T, o.Offers.Insert(o.Ctx, tx, o.Admin.Source(), offers))
		return o.Invitations.Mint(o.Ctx, tx, o.Admin.Source(), items, terms)
	}))(o.T)
}

func TestBatchIsCountedRemindedAndCancelled(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	batch, minted := mintBatch(o, o.Type("first_aid"), 3, invitation.Terms{Mail: true, Bulk: true, Subject: "Spring course", Landing: "https://app.example.org/go?t={token}"})
	count := func() invitation.Counts { return apptest.Must(o.Invitations.Count(o.Ctx, o.DB, batch))(t) }
	choose := func(c invitation.Choice) []id.Invitation {
		return apptest.Must(o.Invitations.Choose(o.Ctx, o.DB, batch, c))(t)
	}
	require.Equal(t, invitation.Counts{Minted: 3, Delivering: 3, Waiting: 3}, count())
	require.Equal(t, "https://app.example.org/go?t="+string(minted[0].Token), o.LastLink("row0@example.org"))
	o.ScanInvitation(minted[0].Token).Collect()
	require.Equal(t, invitation.Counts{Minted: 3, Sent: 3, Opened: 1, Claimed: 1, Waiting: 2}, count())

	unclaimed := choose(invitation.Unclaimed)
	for _, want := range []int{2, 0} {
		require.Equal(t, want, apptest.Must(db.InTx(o.Ctx, o.DB, func(tx bun.Tx) (int, error) {
			return o.Invitations.Reissue(o.Ctx, tx, o.Admin.Source(), unclaimed, invitation.Terms{Bulk: true})
		}))(t))
	}
	require.Len(t, o.Inbox("row1@example.org"), 2)
	require.Equal(t, "Spring course", o.LastMail("row1@example.org").Subject)
	require.Equal(t, invitation.Revoked, apptest.Must(o.Invitations.Look(o.Ctx, minted[1].Token))(t).Status())
	require.Equal(t, 3, apptest.Must(o.Invitations.List(o.Ctx, o.Admin, invitation.Filter{Batch: batch, Current: true}, all))(t).Total)

	rest := choose(invitation.Unfinished)
	require.Equal(t, 2, apptest.Must(db.InTx(o.Ctx, o.DB, func(tx bun.Tx) (int, error) {
		return o.Invitations.CancelAll(o.Ctx, tx, o.Admin.Source(), rest, "The course is over.")
	}))(t))
	require.Equal(t, invitation.Counts{Minted: 3, Sent: 3, Opened: 1, Claimed: 1, Cancelled: 2}, count())
}

func TestRerunKnowsWhatIsAlreadyMinted(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	_, minted := mintBatch(o, o.Type("first_aid"), 1, invitation.Terms{})
	again := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeBatchRow, Target: minted[0].Target, SourceItem: "0"}
	other := again
	other.SourceItem = "1"
	require.Equal(t, []bool{true, false}, apptest.Must(o.Invitations.AlreadyMinted(o.Ctx, o.DB, o.Org.ID, []invitation.Item{again, other}))(t))
}

func BenchmarkMintWithOffersAndMail(b *testing.B) {
	o := apptest.New(b).NewOrg("acme")
	kind := o.Type("first_aid")
	for b.Loop() {
		mintBatch(o, kind, 1000, invitation.Terms{Mail: true, Bulk: true})
	}
	b.ReportMetric(float64(b.N*1000)/b.Elapsed().Seconds(), "rows/s")
}
