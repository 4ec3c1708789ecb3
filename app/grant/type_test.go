package grant_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

func TestBadTypeNamesEachFieldAndStoresNothing(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	_, err := o.Grants.CreateType(o.Ctx, o.Admin, grant.TypeInput{
		Value: "First Aid", Label: "Two\nlines", Format: "mdoc", ValidForDays: -1,
		Image:  upload.ImageChange{Upload: &upload.Input{Name: "a.png", Content: []byte("<svg/>")}},
		Claims: grant.Definitions{{Name: "vct"}, {Name: "hours", Type: "integer"}, {Name: "hours"}, {Name: "9"}},
	})
	for _, field := range []string{"value", "label", "format", "valid_for_days", "claims.0.name", "claims.1.type", "claims.2.name", "claims.3.name"} {
		apptest.RequireField(t, err, field)
	}
	require.Zero(t, o.Count("credential_types")+o.Count("files"))
}

func TestClaimsAreHeldToTheirDefinitions(t *testing.T) {
	t.Parallel()
	for kind, cases := range map[grant.ClaimType]struct{ good, bad []string }{
		grant.String:  {[]string{`"Zoë\nline two"`}, []string{`1`, `"bell\u0007"`, `null`, `""`}},
		grant.Number:  {[]string{`7.5`, `-3`, `0`}, []string{`"7"`, `1e400`, `9007199254740993`}},
		grant.Boolean: {[]string{`false`}, []string{`"yes"`, `0`}},
		grant.Date:    {[]string{`"2028-02-29"`, `"2026-03-31T10:00:00Z"`}, []string{`"2026-02-29"`, `"31/03/2026"`, `20260331`}},
		grant.Object:  {[]string{`{"a":{"b":[1]}}`}, []string{`[]`, `{"_sd":[]}`, `{"a":"\u0001"}`}},
		grant.Array:   {[]string{`["a",2]`}, []string{`{}`, `"a"`}},
		grant.PDF:     {[]string{`"https://example.org/a.pdf"`, `"JVBERi0xLjQ="`}, []string{`"javascript:alert(1)"`, `"aGVsbG8="`}},
	} {
		definitions := grant.Definitions{{Name: "it", Label: "It", Type: kind, Required: true}}
		check := func(value string) (grant.Claims, error) {
			var c fault.Check
			checked := definitions.Check(&c, grant.Claims{"it": json.RawMessage(value)})
			return checked, c.Err()
		}
		for _, value := range cases.good {
			stored := apptest.Must(check(value))(t)["it"]
			require.JSONEq(t, value, string(stored))
			require.JSONEq(t, value, string(definitions[0].FromText(definitions[0].ToText(stored))), "through a form and back")
		}
		for _, value := range cases.bad {
			_, err := check(value)
			apptest.RequireField(t, err, "claims.it")
		}
	}
}

func TestHiddenAndUndefinedClaimsAreNotPublic(t *testing.T) {
	t.Parallel()
	definitions := grant.Definitions{{Name: "day", Label: "Day", Type: grant.Date}, {Name: "pin", Label: "Number", Hidden: true}}
	claims := grant.Claims{"day": []byte(`"2026-03-31"`), "pin": []byte(`"77"`), "dropped": []byte(`true`)}
	text := func(s grant.Shown) string { return s.Label + "=" + s.Text }
	require.Equal(t, []string{"Day=31 March 2026", "Number=77", "dropped=Yes"}, slice.Map(definitions.Show(claims), text))
	require.Equal(t, []string{"Day=31 March 2026"}, slice.Map(definitions.Public(claims), text))
}

func TestEveryValueHasAW3CTypeOfItsOwn(t *testing.T) {
	t.Parallel()
	seen := map[string]string{}
	for _, value := range []string{"first_aid", "firstaid", "level_2", "level2", "2nd", "_a", "a_", "a__b", "a_b", "a", "_", "verifiable", "bitstring_status_list"} {
		name := grant.Type{Value: value}.W3CTypes()[1]
		require.NoError(t, format.CheckType(name))
		require.NotContains(t, seen, name, value)
		seen[name] = value
	}
	require.Equal(t, "first_aid", seen["FirstAidCredential"])
}
