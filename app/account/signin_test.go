package account_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

const password = "correct horse battery"

func withPassword(o *apptest.Org, name string) account.Actor {
	who := o.Person(name, account.Improver)
	require.NoError(o.T, o.Accounts.ChangePassword(o.Ctx, who, "", password, account.BrowsersOnly))
	return who
}

func signIn(o *apptest.Org, email, password string) (secret.Token, error) {
	token, _, err := o.Accounts.SignIn(o.Ctx, account.Credentials{Email: email, Password: password}, "Test")
	return token, err
}

func useLink(w *apptest.World, token secret.Token, password string) (account.Actor, error) {
	owner, _ := w.Accounts.PeekLink(w.Ctx, token) // UseLink gives the same error
	session, _, err := w.Accounts.UseLink(w.Ctx, account.Actor{Person: owner.Person}, token, password, "Test")
	if err != nil {
		return account.Actor{}, err
	}
	if owner.Purpose == account.LinkChangeEmail { // they keep the session that they had
		return w.Accounts.ActorFor(w.Ctx, owner.Person)
	}
	return w.Accounts.Resume(w.Ctx, session)
}

func mailedLink(o *apptest.Org, purpose account.LinkPurpose, email string) secret.Token {
	require.NoError(o.T, o.Accounts.MailLink(o.Ctx, account.LinkRequest{Purpose: purpose, Email: email}))
	return o.LastToken(email)
}

func TestPasswordSignsInWhateverTheCaseOfTheEmail(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	session := apptest.Must(signIn(o, " ADA@Example.org", password))(t)
	require.Equal(t, ada.Person, apptest.Must(o.Accounts.Resume(o.Ctx, session))(t).Person)

	_, wrong := signIn(o, ada.Email, "not the password")
	_, unknown := signIn(o, "nobody@example.org", password)
	apptest.RequireField(t, wrong, "password")
	require.Equal(t, wrong, unknown, "the answer must not tell whether an account exists")

	o.Time.Advance(account.SessionLife)
	_, err := o.Accounts.Resume(o.Ctx, session)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
}

func TestWrongPasswordsStayCountedAndNeverBlockTheMailedLink(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	tried := 0
	for _, err := range apptest.Race(14, func(int) error { _, err := signIn(o, ada.Email, "not the password"); return err }) {
		if fault.Is(err, fault.KindInvalid) {
			tried++
		}
	}
	require.Equal(t, 10, tried, "parallel guesses must not slip under the limit")
	_, err := signIn(o, ada.Email, password)
	require.Positive(t, apptest.RequireFault(t, err, fault.KindThrottled).RetryAfter)

	require.Equal(t, ada.Person, apptest.Must(useLink(o.World, mailedLink(o, account.LinkSignIn, ada.Email), ""))(t).Person)
	o.Time.Advance(16 * time.Minute)
	apptest.Must(signIn(o, ada.Email, password))(t)
}

func TestOnePasswordInTwoOrganisationsAsksWhich(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	withPassword(w.NewOrg("north"), "ada")
	southern := withPassword(w.NewOrg("south"), "ada")
	token, choices, err := w.Accounts.SignIn(w.Ctx, account.Credentials{Email: southern.Email, Password: password}, "Test")
	require.NoError(t, err)
	require.Empty(t, token)
	require.Len(t, choices, 2)

	token, _, err = w.Accounts.SignIn(w.Ctx, account.Credentials{Email: southern.Email, Password: password, Org: "south"}, "Test")
	require.NoError(t, err)
	require.Equal(t, southern.Person, apptest.Must(w.Accounts.Resume(w.Ctx, token))(t).Person)
}

func TestLinkSurvivesLookingAndHasOneWinner(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	token := mailedLink(o, account.LinkSignIn, o.Admin.Email)
	apptest.Must(o.Accounts.PeekLink(o.Ctx, token))(t)
	apptest.RequireOneWinner(t, 8, func(int) error { _, err := useLink(o.World, token, ""); return err })

	late := mailedLink(o, account.LinkSignIn, o.Admin.Email)
	o.Time.Advance(time.Hour)
	_, err := useLink(o.World, late, "")
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestAskingForLinksIsThrottledAndSaysNothingOfAccounts(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ask := func() error {
		return o.Accounts.MailLink(o.Ctx, account.LinkRequest{Purpose: account.LinkSignIn, Email: "nobody@example.org"})
	}
	for range 5 {
		require.NoError(t, ask())
	}
	apptest.RequireFault(t, ask(), fault.KindThrottled)
	require.Empty(t, o.Inbox("nobody@example.org"))
}

func TestResetKeepsItsLinkOnAShortPasswordAndEndsOtherSessions(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	earlier := apptest.Must(signIn(o, ada.Email, password))(t)
	token := mailedLink(o, account.LinkReset, ada.Email)

	_, err := useLink(o.World, token, "short")
	apptest.RequireField(t, err, "password")
	apptest.Must(useLink(o.World, token, "a new pass phrase"))(t)

	_, err = o.Accounts.Resume(o.Ctx, earlier)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
	_, err = signIn(o, ada.Email, password)
	apptest.RequireField(t, err, "password")
	apptest.Must(signIn(o, ada.Email, "a new pass phrase"))(t)
}

func TestJoiningAddsNobodyUntilTheEmailIsConfirmed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	require.NoError(t, o.Accounts.Join(o.Ctx, o.Org, "", "Ada Sample", "ada@example.org"))
	require.Equal(t, 1, o.Count("people"))

	ada := apptest.Must(useLink(o.World, o.LastToken("ada@example.org"), password))(t)
	require.Equal(t, []account.Role{account.Improver}, ada.Roles)
	require.Equal(t, "Ada Sample", ada.Name)

	// Joining again, as a stranger might with her address, changes neither her name nor her password.
	require.NoError(t, o.Accounts.Join(o.Ctx, o.Org, "", "Someone Else", "ada@example.org"))
	require.Equal(t, "Ada Sample", apptest.Must(useLink(o.World, o.LastToken("ada@example.org"), "another pass phrase"))(t).Name)
	apptest.Must(signIn(o, ada.Email, password))(t)
}

func TestNewEmailTakesOverOnlyOnceConfirmedAndEndsLinksToTheOld(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Improver)
	old := mailedLink(o, account.LinkSignIn, ada.Email)
	require.True(t, apptest.Must(o.Accounts.UpdateSelf(o.Ctx, ada, ada.Name, "ada.new@example.org"))(t))
	require.Equal(t, "ada@example.org", o.Actor(ada.Person).Email)

	require.Equal(t, "ada.new@example.org", apptest.Must(useLink(o.World, o.LastToken("ada.new@example.org"), ""))(t).Email)
	_, err := useLink(o.World, old, "")
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestSetupLinkWorksOnceAndMakesAnOperator(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	stale := apptest.TokenOf(t, apptest.Must(w.Accounts.SetupLink(w.Ctx))(t))
	token := apptest.TokenOf(t, apptest.Must(w.Accounts.SetupLink(w.Ctx))(t))
	apptest.RequireFault(t, w.Accounts.CheckSetupToken(w.Ctx, stale), fault.KindNotFound)

	apptest.RequireOneWinner(t, 3, func(int) error {
		_, err := w.Accounts.Setup(w.Ctx, token, account.Founding{
			Org: account.OrgInput{Name: "Île Works"}, Name: "Ada", Email: "ada@example.org", Password: password,
		}, "Test")
		return err
	})
	require.Equal(t, 1, w.Count("people p JOIN organisations o ON o.id = org_id WHERE operator AND roles = '{admin}' AND slug = 'ile-works'"))
	require.Empty(t, apptest.Must(w.Accounts.SetupLink(w.Ctx))(t))
}

func TestWrongMasterKeyStopsStartUp(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	w.Config.Master = secret.Generate()
	_, err := app.New(w.Ctx, w.Config)
	require.ErrorIs(t, err, account.ErrWrongMasterKey)
}
