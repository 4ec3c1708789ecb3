package account_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestOrganisationNeedsAUsableSlugAndZone(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	require.Equal(t, "cafe-nord", apptest.Must(w.Accounts.CreateOrg(w.Ctx, account.OrgInput{Name: "Café Nord!"}))(t).Slug)
	for _, refused := range []struct {
		field string
		in    account.OrgInput
	}{
		{"org_name", account.OrgInput{}},
		{"slug", account.OrgInput{Name: "Cafe Nord"}},
		{"slug", account.OrgInput{Name: "South", Slug: "South Works"}},
		{"time_zone", account.OrgInput{Name: "South", TimeZone: "Nowhere/Special"}},
		{"time_zone", account.OrgInput{Name: "South", TimeZone: "Local"}},
	} {
		_, err := w.Accounts.CreateOrg(w.Ctx, refused.in)
		apptest.RequireField(t, err, refused.field)
	}
}

func TestOneProfileIsTheDefaultAndOnlyAnUnusedOtherCanBeDeleted(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	used := o.Offer(o.Type("first_aid"), "", nil).Profile
	spare := apptest.Must(o.Accounts.SaveProfile(o.Ctx, o.Admin, "", account.ProfileInput{Name: "Spare"}))(t)
	kitchen := apptest.Must(o.Accounts.SaveProfile(o.Ctx, o.Admin, "", account.ProfileInput{Name: "Kitchen", MakeDefault: true}))(t)
	require.Equal(t, kitchen.ID, apptest.Must(o.Accounts.Profile(o.Ctx, o.Org.ID, ""))(t).ID)

	require.ErrorContains(t, o.Accounts.DeleteProfile(o.Ctx, o.Admin, kitchen.ID), "The default profile cannot be deleted.")
	require.ErrorContains(t, o.Accounts.DeleteProfile(o.Ctx, o.Admin, used.ID), "offers were made under it")
	apptest.RequireFault(t, o.Accounts.DeleteProfile(o.Ctx, o.NewOrg("south").Admin, spare.ID), fault.KindNotFound)
	require.NoError(t, o.Accounts.DeleteProfile(o.Ctx, o.Admin, spare.ID))
	require.Len(t, apptest.Must(o.Accounts.Profiles(o.Ctx, o.Org.ID))(t), 2)
}

func TestRefusedProfileNamesEachBadField(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	_, err := o.Accounts.SaveProfile(o.Ctx, o.Admin, "", account.ProfileInput{Colour: "green", ContactEmail: "hello", Website: "ftp://example.org"})
	for _, field := range []string{"name", "colour", "contact_email", "website"} {
		apptest.RequireField(t, err, field)
	}
}
