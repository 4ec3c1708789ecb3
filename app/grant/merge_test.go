package grant_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

func TestMergeFieldsAreFilledOnceAndKeepHiddenClaimsOut(t *testing.T) {
	t.Parallel()
	g := grant.Grant{
		HolderName: "{grade}\nAda", Facts: grant.Facts{LastDay: "2027-03-13"},
		Type:   grant.Type{Label: "First aid", Claims: grant.Definitions{{Name: "grade"}, {Name: "name"}, {Name: "pin", Hidden: true}, {Name: "unset"}}},
		Claims: grant.Claims{"grade": []byte(`"Merit"`), "name": []byte(`"Other"`), "pin": []byte(`"1234"`)},
	}
	fields := g.MergeFields(message.English)
	const wording = "{name}: {{ Credential }} until {last_day}, {grade}, {claim.name}, [{unset}] {pin} {nme} {nme}"
	require.Equal(t, "{grade} Ada: First aid until 13 March 2027, Merit, Other, []  {nme} {nme}", fields.Fill(wording))
	require.Equal(t, []string{"{pin}", "{nme}"}, fields.Unknown(wording))
	g.Type.Design.Certificate.Note = "{grade}, {pin}"
	require.Equal(t, []string{"{pin}"}, g.Type.UnknownFields(message.English))
}

func TestADesignIsCheckedAndOutlastsOtherEdits(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind := o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "grade"}, grant.Definition{Name: "pin", Hidden: true}))
	save := func(d grant.Design) (grant.Type, error) {
		return o.Grants.SaveDesign(o.Ctx, o.Admin, kind.Value, upload.ImageChange{}, func(saved *grant.Design) { *saved = d })
	}
	for field, bad := range map[string]grant.Design{
		"first": {First: "post"}, "layout": {Certificate: grant.CertificateDesign{Layout: "round"}}, "paper": {Certificate: grant.CertificateDesign{Paper: "a3"}},
	} {
		_, err := save(bad)
		apptest.RequireField(t, err, field)
	}
	_, err := o.Grants.SaveDesign(o.Ctx, o.Issuer("ines", kind), kind.Value, upload.ImageChange{}, func(*grant.Design) {})
	apptest.RequireFault(t, err, fault.KindForbidden)

	apptest.Must(save(grant.Design{Certificate: grant.CertificateDesign{Claims: []string{"grade", "pin", "gone"}}}))(t)
	edited := apptest.Must(o.Grants.UpdateType(o.Ctx, o.Admin, kind.Value, func(in *grant.TypeInput) { in.Label = "Aid" }))(t)
	require.Equal(t, []string{"grade"}, edited.Design.Certificate.Claims)
}
