package dcql_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// query asks for an SD-JWT, with further members.
func query(members string) string {
	return `{"credentials":[{"id":"a","format":"dc+sd-jwt","meta":{"vct_values":["FirstAid"]}` + members + `}]}`
}

func held(f format.Format) []format.Credential {
	return []format.Credential{{Format: f, Type: "FirstAid", Claims: formattest.Claims()}}
}

func match(t *testing.T, raw string, presented dcql.Presented) fault.Code {
	t.Helper()
	q, err := dcql.Parse([]byte(raw))
	require.NoError(t, err, raw)
	return refusal.Code(q.Match(presented))
}

func TestBuiltQueryMatchesOnlyItsFormatTypeAndClaims(t *testing.T) {
	t.Parallel()
	formats := []format.Format{format.SDJWT, format.JWTVC, format.LDPVC}
	for i, f := range formats {
		presented := dcql.Presented{dcql.CredentialID: held(f)}
		q := dcql.New(f, "FirstAid", []string{"score", "name", "score"})
		require.NoError(t, q.Validate())
		require.Len(t, q.Credentials[0].Claims, 2)
		require.NoError(t, q.Match(presented))
		formattest.Refused(t, refusal.MissingCredential, q.Match(nil))
		formattest.Refused(t, refusal.WrongCredential, dcql.New(f, "Other", nil).Match(presented))
		formattest.Refused(t, refusal.WrongCredential, dcql.New(formats[(i+1)%3], "FirstAid", nil).Match(presented))
		require.EqualError(t, dcql.New(f, "FirstAid", []string{"age"}).Match(presented), `The presentation lacks the claim "age".`)
	}
}

func TestPathsValuesAndClaimSets(t *testing.T) {
	t.Parallel()
	const two = `[{"id":"x","path":["age"]},{"id":"y","path":["name"]}],"claim_sets":`
	for claims, want := range map[string]fault.Code{
		`[{"path":["address","town"],"values":["Exampleton"]}]`: "",
		`[{"path":["modules",null],"values":["cpr"]}]`:          "",
		`[{"path":["modules",0],"values":["cpr"]}]`:             refusal.WrongClaimValue,
		`[{"path":["passed"],"values":["true"]}]`:               refusal.WrongClaimValue,
		`[{"path":["address"],"values":[1]}]`:                   refusal.WrongClaimValue,
		`[{"path":["modules",2]}]`:                              refusal.MissingClaim,
		`[{"path":["address",null]}]`:                           refusal.MissingClaim,
		two + `[["x"],["y"]]`:                                   "",
		two + `[["x","y"]]`:                                     refusal.MissingClaim,
	} {
		require.Equal(t, want, match(t, query(`,"claims":`+claims), dcql.Presented{"a": held(format.SDJWT)}), claims)
	}
}

func TestOnlyWhatWasAskedForIsAccepted(t *testing.T) {
	t.Parallel()
	one := held(format.SDJWT)
	require.Equal(t, refusal.WrongCredential, match(t, query(""), dcql.Presented{"a": one, "b": one}))
	require.Equal(t, refusal.WrongCredential, match(t, query(""), dcql.Presented{"a": slices.Concat(one, one)}))
	require.Empty(t, match(t, query(`,"multiple":true`), dcql.Presented{"a": slices.Concat(one, one)}))

	for sets, want := range map[string]fault.Code{
		`[{"options":[["b"],["a"]]}]`:                                "",
		`[{"options":[["a"]]},{"options":[["b"]],"required":false}]`: "",
		`[{"options":[["a","b"]]}]`:                                  refusal.MissingCredential,
	} {
		raw := strings.TrimSuffix(query(`},{"id":"b","format":"ldp_vc","meta":{"type_values":[["B"]]}`), "}") + `,"credential_sets":` + sets + "}"
		require.Equal(t, want, match(t, raw, dcql.Presented{"a": one}), sets)
	}
}

func TestInvalidQueryIsExplained(t *testing.T) {
	t.Parallel()
	for raw, want := range map[string]string{
		`[]`:                               "form of DCQL",
		`{}`:                               "at least one",
		query(`,"id":"a b"`):               "id of its own",
		query(`,"format":"mso_mdoc"`):      "must have the format",
		query(`,"format":"ldp_vc"`):        "type_values",
		query(`,"claims":[]`):              "empty list",
		query(`,"claims":[{"path":[-1]}]`): "path",
		query(`,"claim_sets":[["x"]]`):     "claim_sets",
		query(`,"trusted_authorities":[]`): "trusted_authorities",
		query(`,"claims":[{"path":["a"],"values":[{}]}]`):      "values",
		query(`,"require_cryptographic_holder_binding":false`): "holder binding",
	} {
		_, err := dcql.Parse([]byte(raw))
		require.ErrorContains(t, err, want, raw)
	}
}

func TestPublishedQueriesParse(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"simple", "value_matching_simple", "claims_alternatives", "credentials_alternatives"} {
		raw := formattest.Vector(t, "dcql/"+name+".json")
		q, err := dcql.Parse(raw)
		require.NoError(t, err, name)
		encoded, err := json.Marshal(q)
		require.NoError(t, err)
		require.JSONEq(t, string(raw), string(encoded))
	}
}

func FuzzParse(f *testing.F) {
	f.Add(query(`,"claims":[{"id":"x","path":["modules",null,0],"values":[1,true]}],"claim_sets":[["x"]]`))
	f.Fuzz(func(t *testing.T, raw string) {
		q, err := dcql.Parse([]byte(raw))
		if err != nil {
			require.NotNil(t, fault.As(err))
			return
		}
		require.Error(t, q.Match(nil))
		formattest.Explained(t, q.Match(dcql.Presented{"a": held(format.SDJWT)}))
	})
}
