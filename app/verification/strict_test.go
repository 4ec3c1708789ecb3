package verification_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/verification"
)

func TestNothingUnsignedPassesBesideASignedPart(t *testing.T) {
	t.Parallel()
	s := start(t)
	o, quoted := s.collect(s.Type("first_aid", granttest.Sample(format.SDJWT)))
	_, document := s.collect(s.Type("forklift", granttest.Sample(format.LDPVC)))
	sdJWT, ldp, event := strings.Trim(string(quoted), `"`), string(document), string(s.event(o))
	var parts struct{ Credential json.RawMessage }
	require.NoError(t, json.Unmarshal([]byte(event), &parts))
	genuine := string(parts.Credential)
	forged := strings.Replace(genuine, "97.25", "99.25", 1)
	edit := func(text, old, replacement string) string {
		require.Contains(t, text, old)
		return strings.Replace(text, old, replacement, 1)
	}
	merge := func(a, b string) string { return a[:len(a)-1] + "," + b[1:] }
	outcome := func(text string) verification.Outcome {
		return apptest.Must(s.Verifier.Verify(s.Ctx, s.Admin, []byte(text)))(t).Outcome
	}

	for _, text := range []string{sdJWT, ldp, event, genuine} {
		require.Equal(t, verification.Valid, outcome(text))
	}
	for name, text := range map[string]string{
		"a forged credential with an event merged in": merge(edit(ldp, "97.25", "99.25"), event),
		"a forged receipt around a genuine one":       merge(forged, `{"credential":`+genuine+`}`),
		"credential beside Credential":                merge(edit(event, genuine, forged), `{"Credential":`+genuine+`}`),
		"credential twice":                            merge(edit(event, genuine, forged), `{"credential":`+genuine+`}`),
		"only Credential":                             edit(event, `"credential":`, `"Credential":`),
		"an unknown member":                           merge(event, `{"level":"advanced"}`),
		"an unknown member of user":                   edit(event, `"user":{`, `"user":{"name":"Someone Else",`),
		"another contact":                             edit(event, "ada@example.org", "ben@example.org"),
		"an internal id of the user":                  edit(event, `"user":{`, `"user":{"internalId":"7",`),
		"an internal id":                              merge(event, `{"internalId":"7"}`),
		"another request":                             edit(event, string(o.ID), id.New[string]()),
		"a subject in another case":                   merge(ldp, `{"CredentialSubject":{"score":1}}`),
		"text after the last tilde":                   sdJWT + "anything",
		"a token after the last tilde":                sdJWT + strings.Split(sdJWT, "~")[0],
		"a disclosure after the last tilde":           strings.TrimSuffix(sdJWT, "~"),
	} {
		assert.Equal(t, verification.Invalid, outcome(text), name)
	}

	// The API's own body is read in the same way, and an event that is posted bare is verified whole.
	require.Equal(t, "valid", s.api.Post("/api/v1/verify", event).At("verdict"))
	require.Equal(t, "invalid", s.api.Post("/api/v1/verify", edit(event, "ada@example.org", "ben@example.org")).At("verdict"))
	for _, second := range []string{"credential", "Credential"} {
		s.api.Post("/api/v1/verify", `{"credential":`+forged+`,"`+second+`":`+genuine+`}`).Expect(400)
	}
}

func TestAVerdictSaysWhenAnEventsDetailsWereNotChecked(t *testing.T) {
	t.Parallel()
	s := start(t)
	o, _ := s.collect(s.Type("first_aid", granttest.Sample(format.SDJWT)))
	event := s.event(o)
	require.NoError(t, s.Privacy.Erase(s.Ctx, s.Admin, o.PersonID))
	v := apptest.Must(s.Verifier.Verify(s.Ctx, s.Admin, event))(t)
	require.Equal(t, verification.Revoked, v.Outcome)
	require.Contains(t, v.Checks[0].Detail, "were not checked")
}
