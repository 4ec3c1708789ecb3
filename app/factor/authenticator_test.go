package factor_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

func TestNoPasswordOrMailedLinkGetsRoundASecondFactor(t *testing.T) {
	s := newScene(t)
	app := factortest.AddApp(s.World, s.ines)
	for name, signIn := range map[string]func() secret.Token{
		"password": func() secret.Token { return s.byPassword(password) },
		"link":     func() secret.Token { return s.byLink(s.mailed(account.LinkSignIn), "") },
		"reset":    func() secret.Token { return s.byLink(s.mailed(account.LinkReset), password) },
		"joining": func() secret.Token {
			require.NoError(t, s.Accounts.Join(s.Ctx, s.Org.Org, "", "Ines", s.ines.Email))
			return s.byLink(s.LastToken(s.ines.Email), "")
		},
	} {
		session := signIn()
		require.NoError(t, s.Factors.GiveCode(s.Ctx, s.pending(session), app.NextCode()), name)
		require.Equal(t, s.ines.Person, s.resume(session).Person, name)
	}
}

func TestAResetWaitsForTheSecondFactor(t *testing.T) {
	s := newScene(t)
	app := factortest.AddApp(s.World, s.ines)
	token := apptest.Must(s.Accounts.CreateToken(s.Ctx, s.ines, account.TokenInput{Name: "Sample"}))(t)
	reset := s.pending(s.byLink(s.mailed(account.LinkReset), "a new pass phrase"))
	byOldPassword := s.pending(s.byPassword(password))
	apptest.Must(s.Accounts.Bearer(s.Ctx, token))(t)

	require.NoError(t, s.Factors.GiveCode(s.Ctx, reset, app.NextCode()))
	s.pending(s.byPassword("a new pass phrase"))
	_, err := s.Accounts.Bearer(s.Ctx, token)
	require.ErrorIs(t, err, account.ErrBadToken)
	apptest.RequireFault(t, s.Factors.GiveCode(s.Ctx, byOldPassword, app.NextCode()), fault.KindUnauthenticated)
}

func TestAUsedCodeIsRefusedAndSoIsAnEarlierOne(t *testing.T) {
	s := newScene(t)
	s.Time.Set(s.Now().Truncate(time.Minute).Add(time.Minute))
	app := factortest.AddApp(s.World, s.ines)
	require.ErrorContains(t, s.giveCode(app.Code()), "has been used", "adding the app spent it")
	passedOver := app.NextCode()
	code := app.NextCode()
	waiting := []account.Pending{s.pending(s.byPassword(password)), s.pending(s.byPassword(password)), s.pending(s.byPassword(password))}
	apptest.RequireOneWinner(t, len(waiting), func(i int) error { return s.Factors.GiveCode(s.Ctx, waiting[i], code[:3]+" "+code[3:]) })
	require.ErrorContains(t, s.giveCode(passedOver), "has been used")

	slow := app.NextCode()
	app.NextCode()
	require.NoError(t, s.giveCode(slow), "the code of the step before is still good")
	late := app.NextCode()
	s.Time.Advance(time.Minute)
	require.ErrorContains(t, s.giveCode(late), "is wrong")
}

func TestWrongCodesAreCountedAcrossSignInsButNeverBlockAPasskey(t *testing.T) {
	s := newScene(t)
	app, device := factortest.AddApp(s.World, s.ines), factortest.AddPasskey(s.World, s.ines)
	for range 4 {
		waiting := s.pending(s.byPassword(password))
		checked := 0
		for _, err := range apptest.Race(8, func(int) error { return s.Factors.GiveCode(s.Ctx, waiting, "0000 0000 0000") }) {
			if fault.Is(err, fault.KindInvalid) {
				checked++
			}
		}
		require.Equal(t, 5, checked)
		apptest.RequireFault(t, s.giveCode(app.NextCode()), fault.KindThrottled)
		s.Time.Advance(15 * time.Minute)
	}
	require.ErrorContains(t, s.giveCode(app.NextCode()), "in a day")
	require.NoError(t, s.Factors.GivePasskey(s.Ctx, s.pending(s.byPassword(password)), device.Use()))
}

func TestARecoveryCodeWorksOnceAndNewOnesEndTheOld(t *testing.T) {
	s := newScene(t)
	codes := factortest.AddApp(s.World, s.ines).Codes
	require.Len(t, codes, 10)
	require.NoError(t, s.giveCode(strings.ReplaceAll(string(codes[0]), " ", "-")))
	require.Contains(t, s.LastMail(s.ines.Email).Text, "You have 9 left")
	apptest.RequireField(t, s.giveCode(string(codes[0])), "code")

	renewed := apptest.Must(s.Factors.RenewRecoveryCodes(s.Ctx, s.ines))(t)
	apptest.RequireField(t, s.giveCode(string(codes[1])), "code")
	require.NoError(t, s.giveCode(string(renewed[1])))
}

func TestAnAuthenticatorIsAddedOnlyWithItsOwnCodeAndTicket(t *testing.T) {
	s := newScene(t)
	setup := apptest.Must(s.Factors.BeginAuthenticator(s.ines, ""))(t)
	require.Contains(t, setup.URI, "otpauth://totp/North%20Works:ines@example.org?")
	require.Equal(t, setup.Key, apptest.Must(s.Factors.BeginAuthenticator(s.ines, setup.Ticket))(t).Key, "a wrong code needs no new scan")
	_, err := s.Factors.AddAuthenticator(s.Ctx, s.ines, setup.Ticket, "12345")
	apptest.RequireField(t, err, "code")
	_, err = s.Factors.AddAuthenticator(s.Ctx, s.Admin, setup.Ticket, factortest.App{World: s.World, Key: setup.Key}.Code())
	apptest.RequireFault(t, err, fault.KindInvalid)
	require.Zero(t, s.Count("authenticators"))
}

func TestAPendingSignInRunsOut(t *testing.T) {
	s := newScene(t)
	factortest.AddApp(s.World, s.ines)
	session := s.byPassword(password)
	s.Time.Advance(15 * time.Minute)
	_, err := s.Accounts.Pending(s.Ctx, session)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
}
