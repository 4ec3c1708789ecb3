package issuance_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/app/statuslist"
)

// invited returns an organisation, and the link that it has mailed to a new holder.
func invited(t *testing.T) (*apptest.Org, grant.Grant, secret.Token) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Improver)
	g := o.Grant(ada, o.Type("first_aid"), nil)
	return o, g, o.LastToken(ada.Email)
}

func TestOneCodeGivesOneTokenAndOneTokenOneCredential(t *testing.T) {
	o, _, link := invited(t)
	scan := o.ScanInvitation(link)
	var token secret.Token
	apptest.RequireOneWinner(t, 10, func(int) error {
		got, err := scan.Exchange("")
		if err == nil {
			token = got
		}
		return err
	})
	apptest.RequireOneWinner(t, 10, func(int) error { _, err := scan.CollectWith(token); return err })
	require.Equal(t, 1, o.Count("issued_credentials"))
}

func TestOneInvitationScannedByManyWalletsGivesOneCredential(t *testing.T) {
	o, _, link := invited(t)
	var scans []apptest.Scan
	var tokens []secret.Token
	for range 6 {
		scan := o.ScanInvitation(link)
		scans, tokens = append(scans, scan), append(tokens, apptest.Must(scan.Exchange(""))(t))
	}
	apptest.RequireOneWinner(t, len(scans), func(i int) error { _, err := scans[i].CollectWith(tokens[i]); return err })
	used := apptest.Must(o.Invitations.Redeem(o.Ctx, link, issuance.Final))(t)
	require.Equal(t, invitation.Claimed, used.Status())
	require.Empty(t, used.Started.URI)
}

func TestOneNonceServesOneCredentialAndTheLosersCanTryAgain(t *testing.T) {
	o, g, _ := invited(t)
	var scans []apptest.Scan
	var tokens []secret.Token
	for i := range 5 {
		scan := o.Scan(o.OfferURI(o.Offer(g.Type, fmt.Sprintf("r%d@example.org", i), nil).ID))
		scans, tokens = append(scans, scan), append(tokens, apptest.Must(scan.Exchange(""))(t))
	}
	nonce := o.Issuance.Nonce(scans[0].Issuer)
	results := apptest.Race(len(scans), func(i int) error {
		_, err := o.Issuance.Collect(o.Ctx, scans[i].Issuer, tokens[i], scans[i].Request(nonce))
		return err
	})
	require.Equal(t, 1, o.Count("issued_credentials"))
	for i, err := range results {
		if err != nil {
			require.True(t, fault.HasCode(err, issuance.InvalidNonce), "%v", err)
			apptest.Must(scans[i].CollectWith(tokens[i]))(t)
		}
	}
	require.Equal(t, len(scans), o.Count("issued_credentials"))
}

func TestNoCredentialLeavesBeforeItsRowsAreCommitted(t *testing.T) {
	o, g, _ := invited(t)
	scan := o.Scan(o.OfferURI(o.Offer(g.Type, "new@example.org", nil).ID))
	var token secret.Token
	o.RequireAtomic(func() (err error) { token, err = scan.Exchange(""); return err }, "events")
	o.RequireAtomic(func() error {
		issued, err := scan.CollectWith(token)
		require.Equal(t, err == nil, len(issued.Credential) > 0)
		return err
	}, "people", "grants", "status_entries", "issued_credentials", "events")
}

// Both take the holder's row first. So holding that row lines them up, and Postgres serves them in the order in which they came.
func TestCollectingWhileRevokingNeverLeavesAValidCopy(t *testing.T) {
	o, first, _ := invited(t)
	for i, collectionFirst := range []bool{true, false} {
		holder := o.Person(fmt.Sprintf("h%d", i))
		g := o.Grant(holder, first.Type, nil)
		scan := o.ScanInvitation(apptest.Must(o.Invitations.ForHolder(o.Ctx, holder, g.ID))(t).Token)
		token := apptest.Must(scan.Exchange(""))(t)

		collect := func() error { _, err := scan.CollectWith(token); return err }
		revoke := func() error { _, err := o.Grants.Revoke(o.Ctx, o.Admin, g.ID, ""); return err }
		if collectionFirst {
			require.Equal(t, []error{nil, nil}, o.LineUp(holder.Person, collect, revoke))
			require.Equal(t, 1, o.Count("status_entries WHERE grant_id = ? AND revoked", g.ID), "the copy that won is revoked")
		} else {
			results := o.LineUp(holder.Person, revoke, collect)
			require.NoError(t, results[0])
			require.True(t, fault.HasCode(results[1], issuance.RequestDenied), "%v", results[1])
			require.Zero(t, o.Count("issued_credentials WHERE grant_id = ?", g.ID))
		}
	}
	require.Zero(t, o.Count("status_entries WHERE NOT revoked"))
}

func TestAFollowerOfAnyEventOfAClaimHearsOfIt(t *testing.T) {
	o, _, link := invited(t)
	want := []event.Type{issuance.OfferRead, issuance.TokenIssued, offer.Accepted, invitation.WasClaimed, issuance.Collected}
	var heard []event.Type
	for _, happened := range want {
		o.Events.Follow(event.Followers{happened: {func(_ context.Context, _ bun.Tx, events []event.Event) error {
			heard = append(heard, events[0].Type)
			return nil
		}}})
	}
	o.ScanInvitation(link).Collect()
	require.Equal(t, want, heard)
}

func TestUnknownTokensAreThrottledButGoodOnesNeverAre(t *testing.T) {
	o, _, link := invited(t)
	for range throttle.UnknownTokens.Limit {
		_, err := o.Invitations.Look(o.Ctx, secret.NewToken())
		apptest.RequireFault(t, err, fault.KindNotFound)
	}
	_, err := o.Invitations.Look(o.Ctx, secret.NewToken())
	apptest.RequireFault(t, err, fault.KindThrottled)
	require.NotEmpty(t, o.ScanInvitation(link).Collect().Credential)
}

func TestHolderAddsACopyOnANewPhoneAndOneRevocationEndsBoth(t *testing.T) {
	o, g, link := invited(t)
	o.ScanInvitation(link).Collect()
	ada := o.Actor(g.PersonID)
	o.ScanInvitation(apptest.Must(o.Invitations.ForHolder(o.Ctx, ada, g.ID))(t).Token).Collect()
	copies := apptest.Must(o.Issuance.Copies(o.Ctx, g.ID))(t)
	require.Len(t, copies, 2)

	o.Revoke(g.ID)
	for _, c := range copies {
		require.True(t, apptest.Must(o.StatusLists.Entry(o.Ctx, o.Org.ID, statuslist.Slot{List: c.List, Index: c.Index}))(t).Revoked)
	}
	_, err := o.Invitations.ForHolder(o.Ctx, ada, g.ID)
	apptest.RequireFault(t, err, fault.KindConflict)
}
