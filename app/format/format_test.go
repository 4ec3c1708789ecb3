package format_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func issueAll(t testing.TB) map[format.Format][]byte {
	jwk, expires := formattest.JWK(t, formattest.P256(2)), formattest.Now.Add(time.Hour)
	sd, err := sdjwt.Issue(formattest.P256(1), sdjwt.Current, sdjwt.Credential{
		Issuer: formattest.Issuer, Type: "FirstAid", Holder: jwk, Claims: formattest.Claims(), IssuedAt: formattest.Now, ExpiresAt: expires,
	})
	require.NoError(t, err)
	c := vc.Credential{Issuer: formattest.Issuer, Type: "FirstAid", Subject: did.JWK(jwk), Claims: formattest.Claims(), IssuedAt: formattest.Now, ExpiresAt: expires}
	jwt, err := vc.IssueJWT(formattest.P256(1), c)
	require.NoError(t, err)
	ldp, err := vc.IssueLDP(formattest.Ed25519(1), c)
	require.NoError(t, err)
	return map[format.Format][]byte{format.SDJWT: []byte(" " + sd + "\n"), format.JWTVC: []byte(`"` + jwt + `"`), format.LDPVC: ldp}
}

func TestEveryFormatGetsTheSameVerdicts(t *testing.T) {
	t.Parallel()
	for f, raw := range issueAll(t) {
		want := format.Credential{
			Format: f, Issuer: formattest.Issuer, Type: "FirstAid", Holder: did.JWK(formattest.JWK(t, formattest.P256(2))), Claims: formattest.Claims(),
			IssuedAt: formattest.Now.Add(-jws.Backdate), ExpiresAt: formattest.Now.Add(time.Hour),
		}
		for now, code := range map[time.Time]fault.Code{formattest.Now: "", want.ExpiresAt: refusal.Expired, formattest.Now.Add(-time.Hour): refusal.NotYetValid} {
			got, err := format.Verify(raw, formattest.Keys, now)
			require.Equal(t, code, refusal.Code(err), f)
			require.Equal(t, want, got)
		}
		got, err := format.Verify(raw, jws.KeysOf(), formattest.Now)
		formattest.Refused(t, refusal.OtherIssuer, err, f)
		require.Zero(t, got)
		_, err = format.Verify(raw, jws.KeysOf(formattest.P256(9), formattest.Ed25519(9)), formattest.Now)
		formattest.Refused(t, refusal.Signature, err, f)
		_, err = format.VerifyPresentation(raw, formattest.Keys, formattest.Challenge, formattest.Now)
		formattest.Refused(t, refusal.NoHolderProof, err, f)
	}
}

func TestNamesThatAnyFormatReservesAreRefused(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"", "id", "type", "status", "vct", "_sd", "proof", "mediaType", "@id", "a:b", "a/b", "a\n", "__proto__"} {
		require.True(t, fault.Is(format.CheckClaimName(name), fault.KindInvalid), name)
	}
	for _, name := range []string{"name", "description", "issuer", "date of birth", "größe"} {
		require.NoError(t, format.CheckClaimName(name))
	}
}

func TestValuesThatAnyFormatWouldSpoilAreRefused(t *testing.T) {
	t.Parallel()
	for _, value := range []string{`12345678901234567891`, `1e999`, `1e-999`, `{"a":1,"a":2}`, `{"_sd":[]}`, ``} {
		require.ErrorContains(t, format.CheckClaimValue("level", []byte(value)), `"level"`, value)
	}
	for _, value := range []string{`0`, `-0.10`, `1E3`, `9007199254740992`, `null`} {
		require.NoError(t, format.CheckClaimValue("level", []byte(value)))
	}
	require.ErrorContains(t, format.CheckClaimValue("name", []byte(`1`)), "must be text")
}

func FuzzVerify(f *testing.F) {
	for _, raw := range issueAll(f) {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		c, err := format.Verify(raw, formattest.Keys, formattest.Now)
		formattest.Explained(t, err)
		for name, value := range c.Claims {
			require.JSONEq(t, string(formattest.Claims()[name]), string(value))
		}
		_, err = format.VerifyPresentation(raw, formattest.Keys, formattest.Challenge, formattest.Now)
		require.NotEmpty(t, refusal.Code(err))
	})
}
