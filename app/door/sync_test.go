package door_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

func TestProvidersFollowRenewalExpiryDatesAndRules(t *testing.T) {
	t.Parallel()
	s := newSite(t).withGoogle()
	pass := s.give(door.WalletPass, "")
	s.google.OpenLink(apptest.Must(s.Doors.GoogleLink(s.Ctx, s.link(pass)))(t))
	becomes := func(want google.State) {
		t.Helper()
		s.catchUp()
		require.Equal(t, want, s.google.Object(string(pass.ID)).State)
	}
	s.require(door.WalletPass)
	becomes(google.Expired)
	s.Grant(s.ada, s.safety, nil)
	becomes(google.Active)
	s.Time.Advance(35 * day)
	s.Ask(s.ada, s.safety)
	renewed := s.Grant(s.ada, s.safety, nil)
	becomes(google.Active)
	require.Equal(t, renewed.ExpiresAt.UTC().Format(time.RFC3339), s.google.Object(string(pass.ID)).ValidTimeInterval.End.Date)
	s.editAda(func(in *door.PersonInput) { in.ValidFrom = s.Now().Add(day).Format(time.RFC3339) })
	becomes(google.Expired)
	s.Time.Advance(10 * day)
	becomes(google.Active)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ada.Person, true))
	becomes(google.Expired)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ada.Person, false))
	becomes(google.Active)
	s.Time.Advance(35 * day)
	becomes(google.Expired)
}

func TestOutageIsOneEventAndNewSettingsTryAgain(t *testing.T) {
	t.Parallel()
	s := newSite(t).withHID()
	failures := func() []door.Credential {
		return apptest.Must(s.Doors.Failures(s.Ctx, s.Admin, paging.Window{Limit: 10}))(t).Items
	}
	s.hid.Fail(500, 500, 500, 500)
	key := s.give(door.HIDMobile, "")
	require.Error(t, s.Jobs.Drain(s.Ctx))
	require.Len(t, failures(), 1)
	require.Contains(t, failures()[0].Failure, "HTTP 500")
	require.Equal(t, 1, s.Count("events WHERE type = ?", door.SyncFailed))

	s.hid.Fail()
	require.NoError(t, s.Providers.SaveHID(s.Ctx, s.Admin, s.hid.Settings, false))
	s.RunJobs()
	require.Empty(t, failures())
	require.EqualValues(t, s.hid.Invitations()[0].Code, s.show(key).Code)
}

func TestUnredeemedHIDInvitationIsPolledLessOftenAfterAnHour(t *testing.T) {
	t.Parallel()
	s := newSite(t).withHID()
	s.give(door.HIDMobile, "")
	s.RunJobs()
	polledAfter := func(wait time.Duration) bool {
		before := len(s.hid.Requests())
		s.Time.Advance(wait)
		s.catchUp()
		return len(s.hid.Requests()) > before
	}
	require.True(t, polledAfter(2*time.Minute))
	require.True(t, polledAfter(time.Hour))
	require.False(t, polledAfter(2*time.Minute))
	require.True(t, polledAfter(10*time.Minute))
}

func TestGoogleCallbackAboutAnUnknownPassIsIgnored(t *testing.T) {
	t.Parallel()
	s := newSite(t).withGoogle()
	neverOffered := s.give(door.WalletPass, "")
	for _, object := range []string{string(neverOffered.ID), string(id.New[door.ID]()), "not-ours"} {
		body := s.google.SignCallback(passtest.Callback{ObjectID: object, Event: google.Saved})
		require.NoError(t, s.Doors.GoogleCallback(s.Ctx, "north", body))
	}
	require.Equal(t, door.Invited, s.show(neverOffered).Status)
}

func TestSyncWaitsWhileAnotherWorkerHasTheLease(t *testing.T) {
	t.Parallel()
	s := newSite(t).withHID()
	key := s.give(door.HIDMobile, "")
	s.RunJobs()
	apptest.Must(s.Doors.Delete(s.Ctx, s.Admin, key.ID))(t)
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE access_credentials SET busy_until = ?", s.Now().Add(time.Hour)))(t)
	s.RunJobs()
	require.False(t, s.hid.Invitations()[0].Cancelled)

	s.Time.Advance(2 * time.Hour) // that worker has died
	jobtest.RunScheduled(t, s.Jobs)
	require.True(t, s.hid.Invitations()[0].Cancelled)
}
