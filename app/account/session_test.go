package account_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func TestChangingAPasswordNeedsTheCurrentOneAndEndsOtherSessions(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	here, elsewhere := apptest.Must(signIn(o, ada.Email, password))(t), apptest.Must(signIn(o, ada.Email, password))(t)
	ada = apptest.Must(o.Accounts.Resume(o.Ctx, here))(t)

	apptest.RequireField(t, o.Accounts.ChangePassword(o.Ctx, ada, "not the password", "some other words", account.BrowsersOnly), "current_password")
	apptest.Must(o.Accounts.Resume(o.Ctx, elsewhere))(t)
	require.NoError(t, o.Accounts.ChangePassword(o.Ctx, ada, password, "some other words", account.BrowsersOnly))
	apptest.Must(o.Accounts.Resume(o.Ctx, here))(t)
	_, err := o.Accounts.Resume(o.Ctx, elsewhere)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
}

func TestSessionsAreEndedOnlyByTheirOwnerOrAnAdmin(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Improver)
	person := apptest.Must(o.Accounts.Person(o.Ctx, ada, ada.Person))(t)
	browser := func() account.Actor {
		return apptest.Must(o.Accounts.Resume(o.Ctx, apptest.Must(o.Accounts.SignInAs(o.Ctx, person, "Test"))(t)))(t)
	}
	open := func() []account.SessionID {
		return slice.Map(apptest.Must(o.Accounts.Sessions(o.Ctx, ada))(t), func(s account.Session) account.SessionID { return s.ID })
	}
	first, second, third := browser(), browser(), browser()
	ben := o.Person("ben", account.Auditor)
	apptest.RequireFault(t, o.Accounts.EndSession(o.Ctx, ben, first.Session), fault.KindNotFound)
	apptest.RequireFault(t, o.Accounts.SignOutEverywhere(o.Ctx, ben, ada.Person), fault.KindForbidden)

	require.NoError(t, o.Accounts.EndSession(o.Ctx, first, third.Session))
	require.ElementsMatch(t, []account.SessionID{first.Session, second.Session}, open())
	require.NoError(t, o.Accounts.SignOutElsewhere(o.Ctx, first, account.BrowsersOnly))
	require.Equal(t, []account.SessionID{first.Session}, open())
	require.NoError(t, o.Accounts.SignOutEverywhere(o.Ctx, o.Admin, ada.Person))
	require.Empty(t, open())
}

func TestDisabledPersonGetsNoLinkByAnyRoute(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Improver)
	require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, ada.Person, true))
	require.NoError(t, o.Accounts.Join(o.Ctx, o.Org, "", "Ada", ada.Email), "the answer must not tell that they are disabled")
	require.Empty(t, o.Inbox(ada.Email))
	_, err := o.Accounts.SignInLink(o.Ctx, apptest.Must(o.Accounts.Person(o.Ctx, o.Admin, ada.Person))(t))
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
	_, err = o.Accounts.ActorFor(o.Ctx, ada.Person)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
}
