package factor_test

import (
	"testing"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func (s scene) byPasskey(answer factor.Answer) error {
	_, err := s.Factors.SignIn(s.Ctx, answer, "Test")
	return err
}

func TestAPasskeyAloneSignsInAndEachAnswerWorksOnce(t *testing.T) {
	s := newScene(t)
	device := factortest.AddPasskey(s.World, s.ines)
	who := s.resume(apptest.Must(s.Factors.SignIn(s.Ctx, device.Use(), "Test"))(t))
	require.Equal(t, []any{s.ines.Person, account.ByPasskey}, []any{who.Person, who.Method})

	answer := device.Use()
	apptest.RequireOneWinner(t, 4, func(int) error { return s.byPasskey(answer) })
	late := device.Use()
	s.Time.Advance(10 * time.Minute)
	require.ErrorContains(t, s.byPasskey(late), "too long")
}

func TestAPasskeysAnswerIsRefusedUnlessAllOfItHolds(t *testing.T) {
	s := newScene(t)
	device := factortest.AddPasskey(s.World, s.ines)
	device.Counter = 7
	require.NoError(t, s.byPasskey(device.Use()))
	for name, spoil := range map[string]func(*factortest.Device){
		"another site":    func(d *factortest.Device) { d.Origin = "https://laurel.example.org.example.net" },
		"no screen lock":  func(d *factortest.Device) { d.Flags = protocol.FlagUserPresent },
		"an older copy":   func(d *factortest.Device) { d.Counter = 3 },
		"one never added": func(d *factortest.Device) { *d = *factortest.NewDevice(s.World); d.Make(s.ines) },
	} {
		spoilt := *device
		spoilt.Counter = 8
		spoil(&spoilt)
		require.True(t, fault.Is(s.byPasskey(spoilt.Use()), fault.KindInvalid), name)
	}
	device.Counter = 8
	apptest.RequireFault(t, s.byPasskey(factor.Answer{Ticket: device.Use().Ticket, Credential: device.Use().Credential}), fault.KindInvalid)
	require.NoError(t, s.byPasskey(device.Use()))

	unlocked := factortest.NewDevice(s.World)
	unlocked.Flags = protocol.FlagUserPresent
	_, err := s.Factors.AddPasskey(s.Ctx, s.ines, "Sample key", unlocked.Make(s.ines))
	require.ErrorContains(t, err, "screen lock")
}

func TestOnlyOnesOwnPasskeyFinishesASignIn(t *testing.T) {
	s := newScene(t)
	own, others := factortest.AddPasskey(s.World, s.ines), factortest.AddPasskey(s.World, s.Person("ada"))
	session := s.byPassword(password)
	require.ErrorContains(t, s.Factors.GivePasskey(s.Ctx, s.pending(session), others.Use()), "another account")
	require.NoError(t, s.Factors.GivePasskey(s.Ctx, s.pending(session), own.Use()))
	s.resume(session)
}

func TestARemovedPasskeyOrADisabledPersonsOpensNothing(t *testing.T) {
	s := newScene(t)
	first, second := factortest.AddPasskey(s.World, s.ines), factortest.AddPasskey(s.World, s.ines)
	key := apptest.Must(s.Factors.Mine(s.Ctx, s.ines))(t).Passkeys[0]
	apptest.RequireFault(t, s.Factors.RemovePasskey(s.Ctx, s.Admin, key.ID), fault.KindNotFound)
	require.NoError(t, s.Factors.RemovePasskey(s.Ctx, s.ines, key.ID))
	apptest.RequireFault(t, s.byPasskey(first.Use()), fault.KindInvalid)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ines.Person, true))
	apptest.RequireFault(t, s.byPasskey(second.Use()), fault.KindForbidden)
}

func TestPasskeysAreOfferedOnlyWhereBrowsersAllowThem(t *testing.T) {
	t.Parallel()
	for site, offered := range map[platform.Site]bool{
		"https://laurel.example.org": true, "http://localhost:8080": true,
		"http://127.0.0.1:8080": false, "https://192.0.2.1": false, "http://laurel.example.org": false,
	} {
		require.Equal(t, offered, factor.New(platform.Deps{Site: site}, nil).OffersPasskeys(), site)
	}
}
