package account_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// readdress changes someone's email as the access API does.
func readdress(o *apptest.Org, by, whom account.Actor, email string) error {
	_, err := o.Doors.UpdatePerson(o.Ctx, by, whom.Person, func(in *door.PersonInput) { in.Email, in.Department = email, "Parks" })
	return err
}

func TestAScopedTokenCannotRedirectTheMailOfStaff(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	token := apptest.Must(o.Accounts.CreateToken(o.Ctx, o.Admin, account.TokenInput{Name: "Doors", Scopes: []account.TokenScope{account.ScopePeople}}))(t)
	doors := apptest.Must(o.Accounts.Bearer(o.Ctx, token))(t)

	for _, staff := range []account.Actor{o.Admin, o.Issuer("ines"), o.Person("audrey", account.Auditor)} {
		apptest.RequireField(t, readdress(o, doors, staff, "elsewhere@example.org"), "email")
		require.NoError(t, readdress(o, doors, staff, staff.Email), "their other details can still be changed")
		require.NoError(t, readdress(o, o.Admin, staff, "new."+staff.Email))
	}
	apptest.RequireField(t, readdress(o, doors, o.Issuer("sam"), "ſam@example.org"), "email")
	ada := o.Person("ada", account.Improver)
	apptest.Must(o.Accounts.RequestRole(o.Ctx, ada, account.RoleInput{Role: account.Issuer}))(t)
	require.NoError(t, readdress(o, doors, ada, "ada.new@example.org"))
	require.Zero(t, o.Count("role_requests WHERE status = 'pending'"))
}

func TestOnlyAnOperatorRedirectsAnOperatorsMail(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	details := account.Details{Name: "Ola", Email: "ola@example.org"}
	operator := o.Actor(apptest.Must(o.Accounts.CreatePerson(o.Ctx, account.System(o.Org), account.NewPerson{
		Details: details, Access: account.Access{Roles: []account.Role{account.Admin}}, Operator: true,
	}))(t).ID)

	details.Email = "elsewhere@example.org"
	apptest.RequireField(t, o.Accounts.UpdatePerson(o.Ctx, o.Admin, operator.Person, details), "email")
	apptest.RequireField(t, readdress(o, o.Admin, operator, details.Email), "email")
	require.NoError(t, o.Accounts.UpdatePerson(o.Ctx, operator, operator.Person, details))
}

func TestAnAdminsChangeOfAddressEndsAnUnconfirmedOneByEitherRoute(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	for name, correct := range map[string]func(account.Actor) error{
		"ada": func(who account.Actor) error {
			return o.Accounts.UpdatePerson(o.Ctx, o.Admin, who.Person, account.Details{Name: who.Name, Email: "right." + who.Email})
		},
		"ben": func(who account.Actor) error { return readdress(o, o.Admin, who, "right."+who.Email) },
	} {
		who := o.Person(name, account.Improver)
		apptest.Must(o.Accounts.UpdateSelf(o.Ctx, who, who.Name, "mistyped."+who.Email))(t)
		link := o.LastToken("mistyped." + who.Email)
		require.NoError(t, correct(who))

		_, err := useLink(o.World, link, "")
		apptest.RequireFault(t, err, fault.KindNotFound)
	}
}
