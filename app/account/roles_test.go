package account_test

import (
	"encoding/base64"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func TestTokenReadsRolesAtEachCallAndCanBeRevokedOrRunOut(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Proposer)
	token := apptest.Must(o.Accounts.CreateToken(o.Ctx, ada, account.TokenInput{Name: "Lasting"}))(t)
	brief := apptest.Must(o.Accounts.CreateToken(o.Ctx, ada, account.TokenInput{Name: "Brief", Days: 1}))(t)
	require.NoError(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ada.Person, account.Access{Roles: []account.Role{account.Auditor}}))
	require.Equal(t, []account.Role{account.Auditor}, apptest.Must(o.Accounts.Bearer(o.Ctx, token))(t).Roles)

	parts := strings.Split(string(token), ".")
	unsigned := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + parts[1] + "."
	swapped := parts[0] + "." + strings.Split(string(brief), ".")[1] + "." + parts[2]
	o.Time.Advance(24 * time.Hour)
	for _, bad := range []string{"", "junk", unsigned, swapped, string(brief)} {
		_, err := o.Accounts.Bearer(o.Ctx, secret.Token(bad))
		require.Equal(t, account.ErrBadToken, err, bad)
	}
	require.NoError(t, o.Accounts.RevokeToken(o.Ctx, ada, apptest.Must(o.Accounts.Tokens(o.Ctx, ada))(t)[1].ID))
	_, err := o.Accounts.Bearer(o.Ctx, token)
	require.Equal(t, account.ErrBadToken, err)
}

func TestDisablingEndsSessionsTokensAndLinksForGood(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := withPassword(o, "ada")
	session := apptest.Must(signIn(o, ada.Email, password))(t)
	token := apptest.Must(o.Accounts.CreateToken(o.Ctx, ada, account.TokenInput{Name: "Test"}))(t)
	link := mailedLink(o, account.LinkSignIn, ada.Email)

	require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, ada.Person, true))
	_, err := signIn(o, ada.Email, password)
	apptest.RequireField(t, err, "password")

	require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, ada.Person, false))
	_, err = o.Accounts.Resume(o.Ctx, session)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
	_, err = o.Accounts.Bearer(o.Ctx, token)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
	_, err = useLink(o.World, link, "")
	apptest.RequireFault(t, err, fault.KindNotFound)
	apptest.Must(signIn(o, ada.Email, password))(t)
}

func TestLastAdminCannotGoEvenWhenTwoLeaveAtOnce(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	apptest.RequireFault(t, o.Accounts.SetAccess(o.Ctx, o.Admin, o.Admin.Person, account.Access{}), fault.KindConflict)
	apptest.RequireFault(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, o.Admin.Person, true), fault.KindConflict)

	second := o.Person("second", account.Admin)
	apptest.RequireOneWinner(t, 2, func(i int) error {
		if i == 0 {
			return o.Accounts.SetAccess(o.Ctx, o.Admin, second.Person, account.Access{})
		}
		return o.Accounts.SetDisabled(o.Ctx, second, o.Admin.Person, true)
	})
	require.Equal(t, 1, o.Count("people WHERE 'admin' = ANY (roles) AND disabled_at IS NULL"))
}

func TestImproversWaitOnlyIfTheOrganisationSaysSoOrRemovedThem(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ask := func(who account.Actor) account.RoleStatus {
		return apptest.Must(o.Accounts.RequestRole(o.Ctx, o.Actor(who.Person), account.RoleInput{Role: account.Improver}))(t).Status
	}
	ada := o.Person("ada")
	require.Equal(t, account.RoleApproved, ask(ada))
	require.NoError(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ada.Person, account.Access{}))
	require.Equal(t, account.RolePending, ask(ada), "asking again must not undo an admin's removal")

	require.NoError(t, o.Accounts.UpdateOrg(o.Ctx, o.Admin, account.Settings{Name: o.Org.Name, ImproverApproval: true}))
	ben := o.Person("ben")
	require.Equal(t, account.RolePending, ask(ben))
	require.Equal(t, account.RolePending, ask(ben))
	require.Len(t, o.Inbox(o.Admin.Email), 2, "one mail for each person who waits")

	apptest.Must(o.Accounts.DecideRole(o.Ctx, o.Admin, ben.Person, account.Improver, account.RoleApproved))(t)
	require.True(t, o.Actor(ben.Person).Holds(account.Improver))
	require.Contains(t, o.LastMail(ben.Email).Subject, "You are now an improver")
}

func TestEmailAndExternalIDAreUniqueWithinAnOrganisation(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	north, south := w.NewOrg("north"), w.NewOrg("south")
	add := func(o *apptest.Org, email, external string) error {
		_, err := w.Accounts.CreatePerson(w.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: "Ada", Email: email, ExternalID: external}})
		return err
	}
	require.NoError(t, add(north, "ada@example.org", "A1"))
	require.NoError(t, add(south, "ada@example.org", "A1"))
	apptest.RequireField(t, add(north, "ADA@example.org", ""), "email")
	apptest.RequireField(t, add(north, "other@example.org", "A1"), "external_id")
	apptest.RequireField(t, add(north, "other@example.org", north.UserID(north.Admin)), "external_id")
}

func TestScopesMustBeTheOrganisationsOwnAndGoWithTheRole(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	o := w.NewOrg("north")
	foreign := w.NewOrg("south").Type("first_aid")
	ines := o.Issuer("ines", o.Type("first_aid"))
	issuer := []account.Role{account.Issuer}
	apptest.RequireField(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ines.Person, account.Access{Roles: issuer, Scopes: []id.Type{foreign.ID}}), "scopes")
	require.Len(t, o.Actor(ines.Person).Scopes, 1)

	require.NoError(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ines.Person, account.Access{}))
	require.Zero(t, o.Count("issuer_scopes"))
}

func TestSearchIgnoresCaseAndAccentsAndTakesWildcardsLiterally(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	for _, name := range []string{"Søren Müller", "Юлия Ткач", "100% Sure", "O'Neil_x"} {
		apptest.Must(o.Accounts.CreatePerson(o.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: name}}))(t)
	}
	for search, want := range map[string][]string{
		"muller soren": {"Søren Müller"}, "ТКАЧ": {"Юлия Ткач"}, "%": {"100% Sure"}, "_": {"O'Neil_x"}, "o’neil": {"O'Neil_x"}, `\`: {}, "?": {},
	} {
		found := apptest.Must(o.Accounts.People(o.Ctx, o.Admin, account.PeopleFilter{Search: search}, paging.Window{Limit: 10}))(t)
		require.Equal(t, want, slice.Map(found.Items, account.Person.Called), search)
	}
}

func TestTextOnACardReadsOnItsColour(t *testing.T) {
	t.Parallel()
	for ground, want := range map[string]string{"": "#ffffff", "#0000ff": "#ffffff", "#00c800": "#000000", "#ff0000": "#000000", "#ffee00": "#000000"} {
		_, text := account.Profile{Colour: ground}.Colours()
		require.Equal(t, want, text, ground)
	}
}

func TestRoleNeedsAnAddressAndScopesNeedTheIssuerRole(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada, scopes := o.Person("ada", account.Improver), []id.Type{o.Type("first_aid").ID}
	_, err := o.Accounts.CreatePerson(o.Ctx, o.Admin, account.NewPerson{
		Details: account.Details{Name: "Ben"}, Access: account.Access{Roles: []account.Role{account.Auditor}},
	})
	apptest.RequireField(t, err, "email")
	apptest.RequireField(t, o.Accounts.UpdatePerson(o.Ctx, o.Admin, ada.Person, account.Details{Name: "Ada"}), "email")
	apptest.RequireField(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ada.Person, account.Access{Roles: []account.Role{"owner"}}), "roles")
	apptest.RequireField(t, o.Accounts.SetAccess(o.Ctx, o.Admin, ada.Person, account.Access{Scopes: scopes}), "scopes")
	apptest.RequireField(t, o.Accounts.SetIssuer(o.Ctx, o.Admin, ada.Person, nil, scopes), "scopes")
}

func TestChangingScopesRecordsOnlyTheDifference(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kept, dropped, added := o.Type("kept"), o.Type("dropped"), o.Type("added")
	ines := o.Issuer("ines", kept, dropped)
	require.NoError(t, o.Accounts.SetIssuer(o.Ctx, o.Admin, ines.Person, nil, []id.Type{kept.ID, added.ID, added.ID}))
	require.ElementsMatch(t, []id.Type{kept.ID, added.ID}, o.Actor(ines.Person).Scopes)
	require.Equal(t, 3, o.Count("events WHERE type = ?", account.ScopeGiven))
	require.Equal(t, 1, o.Count("events WHERE type = ? AND type_id = ?", account.ScopeRemoved, dropped.ID))
}

func TestNobodyAsksToBeAnAdminAndARejectedRequestIsMailed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada := o.Person("ada", account.Improver)
	_, err := o.Accounts.RequestRole(o.Ctx, ada, account.RoleInput{Role: account.Admin})
	apptest.RequireField(t, err, "role")
	apptest.Must(o.Accounts.RequestRole(o.Ctx, ada, account.RoleInput{Role: account.Issuer}))(t)
	apptest.Must(o.Accounts.DecideRole(o.Ctx, o.Admin, ada.Person, account.Issuer, account.RoleRefused))(t)
	require.Equal(t, "Your request to be an issuer was not approved", o.LastMail(ada.Email).Subject)
	require.False(t, o.Actor(ada.Person).Holds(account.Issuer))
}

func TestTokenHasOnlyKnownScopesAndAtMostTenYears(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	_, err := o.Accounts.CreateToken(o.Ctx, o.Admin, account.TokenInput{Name: "Sample", Scopes: []account.TokenScope{"everything"}, Days: 3651})
	apptest.RequireField(t, err, "scopes")
	apptest.RequireField(t, err, "days")
}
