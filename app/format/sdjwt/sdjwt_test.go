package sdjwt

import (
	"crypto"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func credential(t testing.TB) Credential {
	return Credential{
		Issuer: formattest.Issuer, Type: "first-aid", Holder: formattest.JWK(t, formattest.P256(2)), Claims: formattest.Claims(),
		IssuedAt: formattest.Now, ExpiresAt: formattest.Now.Add(time.Hour), Status: statusbits.Entry{URI: "https://example.org/status"},
	}
}

func issue(t testing.TB) string {
	compact, err := Issue(formattest.P256(1), Current, credential(t))
	require.NoError(t, err)
	return compact
}

// signed makes an SD-JWT with further members, in which $0, $1… are the disclosures' digests.
func signed(t testing.TB, members string, disclosures ...string) string {
	tail := "~"
	for i, disclosure := range disclosures {
		members = strings.ReplaceAll(members, "$"+strconv.Itoa(i), digest(formattest.Base64(disclosure)))
		tail += formattest.Base64(disclosure) + "~"
	}
	header := `{"alg":"EdDSA","typ":"dc+sd-jwt","kid":"#ed25519"}`
	return formattest.Token(t, formattest.Ed25519(1), header, `{"iss":"`+formattest.Issuer+`","vct":"t",`+members+`}`) + tail
}

func TestIssuedCredentialVerifiesAndShowsNoClaimInTheClear(t *testing.T) {
	t.Parallel()
	compact, want := issue(t), credential(t)
	want.IssuedAt = formattest.Now.Add(-jws.Backdate)
	got, err := Verify(compact, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, want, got)

	got, err = Verify(compact[:strings.IndexByte(compact, '~')+1], formattest.Keys, want.ExpiresAt)
	formattest.Refused(t, refusal.Expired, err)
	require.Equal(t, want.Status, got.Status)
	require.Empty(t, got.Claims)
}

func TestReservedNamesCannotBeIssued(t *testing.T) {
	t.Parallel()
	for name, value := range map[string]string{"exp": `1`, "a": `[{"...":"x"}]`, "b": `{"c":{"_sd":[]}}`, "d": `{`} {
		c := credential(t)
		c.Claims[name] = []byte(value)
		_, err := Issue(formattest.P256(1), Current, c)
		require.ErrorContains(t, err, strconv.Quote(name))
	}
}

func TestNestedAndArrayDisclosuresAreResolved(t *testing.T) {
	t.Parallel()
	town := `["s","town","Exampleton"]`
	address := `["s","address",{"_sd":["` + digest(formattest.Base64(town)) + `","decoy"]}]`
	compact := signed(t, `"_sd":["$0"],"list":[{"...":"$2"},{"...":"withheld"},12345678901234567890]`, address, town, `["s","FR"]`)
	c, err := Verify(compact, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, map[string]json.RawMessage{
		"address": []byte(`{"town":"Exampleton"}`), "list": []byte(`["FR",12345678901234567890]`),
	}, c.Claims)
}

func TestEachFaultOfADisclosureHasItsReason(t *testing.T) {
	t.Parallel()
	const a = `["s","a",1]`
	for name, c := range map[string]struct {
		compact string
		want    fault.Code
	}{
		"unreferenced":    {signed(t, `"_sd":["$0"]`, a, `["s","b",1]`), refusal.AlteredDisclosure},
		"unreadable":      {issue(t) + "!~", refusal.AlteredDisclosure},
		"sent twice":      {signed(t, `"_sd":["$0"]`, a, a), refusal.RepeatedDisclosure},
		"digest twice":    {signed(t, `"_sd":["$0"],"b":{"_sd":["$0"]}`, a), refusal.RepeatedDisclosure},
		"overwrites":      {signed(t, `"_sd":["$0"],"a":2`, a), refusal.RepeatedDisclosure},
		"member in array": {signed(t, `"b":[{"...":"$0"}]`, a), refusal.Malformed},
		"element in _sd":  {signed(t, `"_sd":["$0"]`, `["s",1]`), refusal.Malformed},
		"named _sd":       {signed(t, `"_sd":["$0"]`, `["s","_sd",[]]`), refusal.Malformed},
		"hidden expiry":   {signed(t, `"_sd":["$0"]`, `["s","exp",1]`), refusal.Malformed},
		"other hash":      {signed(t, `"_sd_alg":"md5"`), refusal.Algorithm},
		"deep":            {signed(t, `"a":`+strings.Repeat("[", 99)+strings.Repeat("]", 99)), refusal.TooComplex},
	} {
		_, err := Verify(c.compact, formattest.Keys, formattest.Now)
		formattest.Refused(t, c.want, err, name)
	}
}

func TestEachFaultOfAKeyBindingHasItsReason(t *testing.T) {
	t.Parallel()
	compact := issue(t)
	binding := fmt.Sprintf(`{"aud":%q,"nonce":"nonce","iat":%d,"sd_hash":%q}`, formattest.Challenge.Audience, formattest.Now.Unix(), digest(compact))
	bind := func(seed byte, typ, old, changed string) string {
		return formattest.Token(t, formattest.P256(seed), `{"alg":"ES256","typ":"`+typ+`"}`, strings.Replace(binding, old, changed, 1))
	}
	good := bind(2, KeyBindingType, "", "")
	_, err := VerifyPresentation(compact+good, formattest.Keys, formattest.Challenge, formattest.Now)
	require.NoError(t, err)

	for want, presentation := range map[fault.Code]string{
		refusal.NoHolderProof:  compact,
		refusal.WrongType:      compact + bind(2, "JWT", "", ""),
		refusal.HolderKey:      compact + bind(3, KeyBindingType, "", ""),
		refusal.Audience:       compact + bind(2, KeyBindingType, "redirect_uri:", ""),
		refusal.Nonce:          compact + bind(2, KeyBindingType, `:"nonce"`, `:"other"`),
		refusal.Stale:          compact + bind(2, KeyBindingType, `"iat":1`, `"iat":`),
		refusal.DisclosureHash: compact[:strings.IndexByte(compact, '~')+1] + good,
	} {
		_, err := VerifyPresentation(presentation, formattest.Keys, formattest.Challenge, formattest.Now)
		formattest.Refused(t, want, err)
	}
}

func TestPublishedPresentationVerifies(t *testing.T) {
	t.Parallel()
	var digests []struct{ Disclosure, Digest string }
	require.NoError(t, json.Unmarshal(formattest.Vector(t, "sd-jwt/disclosure_digests.json"), &digests))
	for _, v := range digests {
		require.Equal(t, v.Digest, digest(v.Disclosure))
	}

	jwk, err := jws.ParseJWK(formattest.Vector(t, "sd-jwt/oid4vp-example/issuer_public_jwk.json"))
	require.NoError(t, err)
	compact := strings.Join(strings.Fields(string(formattest.Vector(t, "sd-jwt/oid4vp-example/sd_jwt_presentation.txt"))), "")
	keys := func(string, string) (crypto.PublicKey, error) { return jwk.PublicKey() }
	c, err := VerifyPresentation(compact, keys, jws.Challenge{Audience: "https://verifier.example.org", Nonce: "1234567890"}, time.Unix(1744743394, 0))
	require.NoError(t, err)
	var want map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(formattest.Vector(t, "sd-jwt/oid4vp-example/verified_contents.json"), &want))
	require.JSONEq(t, string(want["ld"]), string(c.Claims["ld"]))
}

// The input is signed, so that the fuzzer gets past the signature.
func FuzzDisclosures(f *testing.F) {
	f.Add(`"_sd":["$0"],"b":[{"...":"$1"}]`, `["s","a",{"_sd":[]}]`, `["s",1]`)
	f.Fuzz(func(t *testing.T, members, first, second string) {
		c, err := Verify(signed(t, members, first, second), formattest.Keys, formattest.Now)
		formattest.Explained(t, err)
		for name, value := range c.Claims {
			require.False(t, Reserved(name))
			require.True(t, json.Valid(value))
		}
	})
}

func BenchmarkIssue(b *testing.B) {
	signer, c := formattest.P256(1), credential(b)
	for b.Loop() {
		_, err := Issue(signer, Current, c)
		require.NoError(b, err)
	}
}
