package factor_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const password = "correct horse battery"

// scene has Ines, an issuer with a password, who has just signed in with it.
type scene struct {
	*apptest.Org
	ines account.Actor
}

func newScene(t *testing.T) scene {
	t.Parallel()
	s := scene{Org: apptest.New(t).NewOrg("north")}
	s.ines = s.Issuer("ines")
	require.NoError(t, s.Accounts.ChangePassword(s.Ctx, s.ines, "", password, account.BrowsersOnly))
	s.ines = s.resume(s.byPassword(password))
	return s
}

func (s scene) byPassword(password string) secret.Token {
	s.T.Helper()
	token, _, err := s.Accounts.SignIn(s.Ctx, account.Credentials{Email: s.ines.Email, Password: password}, "Test")
	require.NoError(s.T, err)
	return token
}

func (s scene) byLink(link secret.Token, password string) secret.Token {
	s.T.Helper()
	token, _, err := s.Accounts.UseLink(s.Ctx, account.Actor{}, link, password, "Test")
	require.NoError(s.T, err)
	return token
}

func (s scene) mailed(purpose account.LinkPurpose) secret.Token {
	require.NoError(s.T, s.Accounts.MailLink(s.Ctx, account.LinkRequest{Purpose: purpose, Email: s.ines.Email}))
	return s.LastToken(s.ines.Email)
}

func (s scene) resume(session secret.Token) account.Actor {
	s.T.Helper()
	return apptest.Must(s.Accounts.Resume(s.Ctx, session))(s.T)
}

// pending requires that a session opens nothing yet.
func (s scene) pending(session secret.Token) account.Pending {
	s.T.Helper()
	_, err := s.Accounts.Resume(s.Ctx, session)
	require.True(s.T, fault.HasCode(err, account.NeedsSecondFactor), "got %v", err)
	return apptest.Must(s.Accounts.Pending(s.Ctx, session))(s.T)
}

// giveCode signs in by password, and then gives a code.
func (s scene) giveCode(code string) error {
	s.T.Helper()
	return s.Factors.GiveCode(s.Ctx, s.pending(s.byPassword(password)), code)
}
