package door_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// download returns what a phone knows once it has the pass's file.
func (s *site) download(c door.Credential) door.AppleCall {
	pass := s.apple.Authority.OpenPass(s.T, apptest.Must(s.Doors.ApplePass(s.Ctx, s.link(c)))(s.T))
	return door.AppleCall{PassType: pass.PassTypeIdentifier, Serial: pass.SerialNumber, Token: secret.Token(pass.AuthenticationToken)}
}

func TestApplePassIsOnAtMostTenDevices(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	call := s.download(s.give(door.WalletPass, ""))
	for n := range door.MaxDevices {
		require.True(t, apptest.Must(s.Doors.Register(s.Ctx, call, secret.Token(fmt.Sprint("phone", n)), "push"))(t))
	}
	require.False(t, apptest.Must(s.Doors.Register(s.Ctx, call, "phone0", "newpush"))(t), "a known device may register again")
	_, err := s.Doors.Register(s.Ctx, call, "another", "push")
	apptest.RequireFault(t, err, fault.KindOverLimit)
}

func TestPassTokenCountsOnlyForItsOwnSerialAndPassType(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	call := s.download(s.give(door.WalletPass, ""))
	otherSerial, otherType := call, call
	otherSerial.Serial = string(id.New[door.ID]())
	otherType.PassType = "pass.org.example.other"
	for _, wrong := range []door.AppleCall{otherSerial, otherType} {
		_, _, err := s.Doors.LatestPass(s.Ctx, wrong, time.Time{})
		apptest.RequireFault(t, err, fault.KindUnauthenticated)
	}
}

func TestWipedPhoneIsForgottenAndItsPassGetsANewLink(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	pass := s.give(door.WalletPass, "")
	first := s.link(pass)
	apptest.Must(s.Doors.Register(s.Ctx, s.download(pass), "phone", "push"))(t)
	require.Equal(t, door.AddedToWallet, s.show(pass).Status)

	s.apple.Unregister("push")
	s.editAda(func(in *door.PersonInput) { in.LastName = "Example" })
	s.RunJobs()
	require.Zero(t, s.Count("apple_registrations"))
	apptest.Must(s.Doors.Open(s.Ctx, s.link(pass)))(t)
	_, err := s.Doors.Open(s.Ctx, first)
	require.True(t, fault.HasCode(err, door.LinkEnded))
}

func TestPassThatEndedBetweenDownloadAndRegistrationIsPushedAtOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	pass := s.give(door.WalletPass, "")
	call := s.download(pass)
	s.require(door.WalletPass)
	s.catchUp()
	_, err := s.Doors.ApplePass(s.Ctx, s.link(pass))
	apptest.RequireFault(t, err, fault.KindConflict)

	apptest.Must(s.Doors.Register(s.Ctx, call, "phone", "push"))(t)
	s.RunJobs()
	require.Equal(t, []string{"push"}, s.apple.Pushes())
}

func TestExpiredCertificateOffersAndSignsNoPass(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	link := s.link(s.give(door.WalletPass, ""))
	require.True(t, apptest.Must(s.Doors.Open(s.Ctx, link))(t).Apple)
	s.Time.Advance(400 * day)
	require.False(t, apptest.Must(s.Doors.Open(s.Ctx, link))(t).Apple)
	_, err := s.Doors.ApplePass(s.Ctx, link)
	require.ErrorContains(t, err, "certificate has expired")
}

func TestProviderStaysUntilItsLastPassHasBeenEnded(t *testing.T) {
	t.Parallel()
	s := newSite(t).withApple()
	pass := s.give(door.WalletPass, "")
	apptest.Must(s.Doors.Register(s.Ctx, s.download(pass), "phone", "push"))(t)
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE pass_providers SET account = 'pass.org.example.former'"))(t)
	apptest.RequireField(t, s.Providers.SaveApple(s.Ctx, s.Admin, s.apple.Settings), "certificate")

	apptest.Must(s.Doors.Delete(s.Ctx, s.Admin, pass.ID))(t)
	apptest.RequireFault(t, s.Providers.Remove(s.Ctx, s.Admin, provider.Apple), fault.KindConflict)
	s.RunJobs()
	require.NoError(t, s.Providers.Remove(s.Ctx, s.Admin, provider.Apple))
}
