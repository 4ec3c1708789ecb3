package account_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestARightPasswordInOneOrganisationBuysNoGuessesAtAnother(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	north, south := w.NewOrg("north"), w.NewOrg("south")
	victim, twin := withPassword(north, "ada"), south.Person("ada")
	require.NoError(t, w.Accounts.ChangePassword(w.Ctx, twin, "", "a guess at the other", account.BrowsersOnly))
	for range 10 {
		apptest.Must(signIn(south, twin.Email, "a guess at the other"))(t)
	}

	require.NoError(t, w.Accounts.ChangePassword(w.Ctx, twin, "a guess at the other", password, account.BrowsersOnly))
	session, choices, err := w.Accounts.SignIn(w.Ctx, account.Credentials{Email: twin.Email, Password: password}, "Test")
	require.NoError(t, err)
	require.Empty(t, choices, "an eleventh guess is not tried on the other account")
	require.Equal(t, twin.Person, apptest.Must(w.Accounts.Resume(w.Ctx, session))(t).Person)
	_, _, err = w.Accounts.SignIn(w.Ctx, account.Credentials{Email: victim.Email, Password: password, Org: "north"}, "Test")
	apptest.RequireFault(t, err, fault.KindThrottled)
}

func TestACrowdWithRightPasswordsAllGetsInAndLeavesNoCount(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	crowd := []account.Actor{withPassword(o, "ada"), withPassword(o, "ben")}
	const aboveEveryLimit = 60
	for _, err := range apptest.Race(aboveEveryLimit, func(i int) error { _, err := signIn(o, crowd[i%2].Email, password); return err }) {
		require.NoError(t, err)
	}
	require.Zero(t, o.Count("throttles WHERE count > 0"))
}

func TestATryThatWasNeverCheckedIsNotCounted(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ben := withPassword(o, "ben")
	for n := range 70 {
		_, err := signIn(o, "nobody@example.org", fmt.Sprint("guess ", n))
		require.Equal(t, n >= 10, fault.Is(err, fault.KindThrottled), "an address without an account locks as one with")
	}
	apptest.Must(signIn(o, ben.Email, password))(t)
}

func TestASignInOrAChangeOfPasswordThatRacesAResetLoses(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	browser := apptest.Must(o.Accounts.Resume(o.Ctx, apptest.Must(signIn(o, ada.Email, password))(t)))(t)
	link := mailedLink(o, account.LinkReset, ada.Email)
	results := o.LineUp(ada.Person,
		func() error { _, err := useLink(o.World, link, "a new pass phrase"); return err },
		func() error { _, err := signIn(o, ada.Email, password); return err },
		func() error {
			return o.Accounts.ChangePassword(o.Ctx, browser, password, "the thief's own phrase", account.BrowsersOnly)
		},
		func() error {
			_, err := o.Accounts.CreateToken(o.Ctx, browser, account.TokenInput{Name: "Late"})
			return err
		})
	require.NoError(t, results[0])
	apptest.RequireField(t, results[1], "password")
	apptest.RequireFault(t, results[2], fault.KindUnauthenticated)
	apptest.RequireFault(t, results[3], fault.KindUnauthenticated)
	require.Equal(t, 1, o.Count("sessions"))
}
