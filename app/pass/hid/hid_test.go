package hid_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/outbound"
)

var zoe = hid.User{ExternalID: "1", Name: "Zoë", Email: "zoe@example.org"}

type fixture struct {
	*passtest.HID
	t      *testing.T
	client *hid.Client
	clock  *clock.Shifted
}

func setUp(t *testing.T) fixture {
	t.Parallel()
	now := &clock.Shifted{}
	f := fixture{HID: passtest.NewHID(t, now), t: t, clock: now}
	f.client = f.with(f.Settings)
	return f
}

func (f fixture) with(s hid.Settings) *hid.Client {
	client, err := hid.New(f.HTTP(), f.URLs, f.clock, s)
	require.NoError(f.t, err)
	return client
}

func (f fixture) invite() hid.Invitation {
	user, err := f.client.CreateUser(f.t.Context(), zoe)
	require.NoError(f.t, err)
	invitation, err := f.client.Invite(f.t.Context(), user)
	require.NoError(f.t, err)
	return invitation
}

func (f fixture) poll(i hid.Invitation) hid.Status {
	status, err := f.client.Poll(f.t.Context(), i.Ref)
	require.NoError(f.t, err)
	return status
}

func TestCredentialIsRedeemedThenWithdrawn(t *testing.T) {
	f := setUp(t)
	invitation := f.invite()
	require.Equal(t, f.Invitations()[0].Expires, invitation.Expires)
	require.Equal(t, hid.Pending, f.poll(invitation).State)
	require.True(t, f.Redeem(string(invitation.Code)))
	require.Equal(t, hid.Redeemed, f.poll(invitation).State)
	require.EqualValues(t, f.Invitations()[0].CardNumber, f.poll(invitation).CardNumber)
	for range 2 {
		require.NoError(t, f.client.Withdraw(t.Context(), invitation.Ref))
	}
	require.False(t, f.Invitations()[0].OpensDoors())
	require.Equal(t, hid.Ended, f.poll(invitation).State)
}

func TestUsersOtherCredentialIsNotMistakenForThisOne(t *testing.T) {
	f := setUp(t)
	first, second := f.invite(), f.invite()
	require.Equal(t, first.Ref.User, second.Ref.User)
	require.True(t, f.Redeem(string(first.Code)))
	require.Equal(t, hid.Pending, f.poll(second).State)
	require.NoError(t, f.client.Withdraw(t.Context(), second.Ref))
	require.False(t, f.Redeem(string(second.Code)))
	require.True(t, f.Invitations()[0].OpensDoors())
}

func TestUnusedCodeEnds(t *testing.T) {
	f := setUp(t)
	invitation := f.invite()
	f.clock.Advance(49 * time.Hour)
	require.Equal(t, hid.Ended, f.poll(invitation).State)
}

func TestWithdrawalNeverSucceedsByAccident(t *testing.T) {
	f := setUp(t)
	invitation := f.invite()
	wrong := f.Settings
	wrong.OrganizationID = "42"
	require.ErrorContains(t, f.with(wrong).Withdraw(t.Context(), invitation.Ref), "does not know the account")
	f.Fail(500)
	require.True(t, pass.Retryable(f.client.Withdraw(t.Context(), invitation.Ref)))
	require.True(t, f.Invitations()[0].Revoked, "the credential goes even so")
}

func TestWrongSettingsBlameTheirField(t *testing.T) {
	f := setUp(t)
	require.NoError(t, f.client.Check(t.Context()))
	_, err := hid.New(f.HTTP(), f.URLs, f.clock, hid.Settings{OrganizationID: "1/2"})
	require.Len(t, fault.As(err).Fields, 5)
	wrong := f.Settings
	wrong.ClientSecret = "wrong"
	require.Equal(t, "client_secret", fault.As(f.with(wrong).Check(t.Context())).Fields[0].Field)
	_, err = f.client.CreateUser(t.Context(), hid.User{Name: "Zoë"})
	require.ErrorContains(t, err, "valid email")
}

func TestFailuresSayWhetherToRetryAndHoldNoSecret(t *testing.T) {
	f := setUp(t)
	for status, retry := range map[int]bool{401: false, 429: true, 500: true} {
		f.Fail(status)
		_, err := f.client.CreateUser(t.Context(), zoe)
		require.True(t, pass.HasStatus(err, status))
		require.Equal(t, retry, pass.Retryable(err))
		require.NotContains(t, err.Error(), f.Settings.ClientSecret)
	}
	guarded, err := hid.New(outbound.Guard{}.Client(outbound.Options{}), f.URLs, f.clock, f.Settings)
	require.NoError(t, err)
	err = guarded.Check(t.Context())
	require.ErrorContains(t, err, "--allow-private-targets")
	require.False(t, pass.Retryable(err))
}

func TestParallelCallsShareOneToken(t *testing.T) {
	f := setUp(t)
	var group errgroup.Group
	for range 8 {
		group.Go(func() error { return f.client.Check(t.Context()) })
	}
	require.NoError(t, group.Wait())
	require.Len(t, f.Requests(), 1)
}
