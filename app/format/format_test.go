package format_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/internal/sample"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/vc"
)

func issueAll(t testing.TB) map[format.Format][]byte {
	jwk, expires := sample.JWK(t, sample.P256(2)), sample.Now.Add(time.Hour)
	sd, err := sdjwt.Issue(sample.P256(1), sdjwt.Current, sdjwt.Credential{
		Issuer: sample.Issuer, Type: "FirstAid", Holder: jwk, Claims: sample.Claims(), IssuedAt: sample.Now, ExpiresAt: expires,
	})
	require.NoError(t, err)
	c := vc.Credential{Issuer: sample.Issuer, Type: "FirstAid", Subject: did.JWK(jwk), Claims: sample.Claims(), IssuedAt: sample.Now, ExpiresAt: expires}
	jwt, err := vc.IssueJWT(sample.P256(1), c)
	require.NoError(t, err)
	ldp, err := vc.IssueLDP(sample.Ed25519(1), c)
	require.NoError(t, err)
	return map[format.Format][]byte{format.SDJWT: []byte(" " + sd + "\n"), format.JWTVC: []byte(`"` + jwt + `"`), format.LDPVC: ldp}
}

func TestEveryFormatGetsTheSameVerdicts(t *testing.T) {
	t.Parallel()
	for f, raw := range issueAll(t) {
		want := format.Credential{
			Format: f, Issuer: sample.Issuer, Type: "FirstAid", Holder: did.JWK(sample.JWK(t, sample.P256(2))), Claims: sample.Claims(),
			IssuedAt: sample.Now.Add(-jws.Backdate), ExpiresAt: sample.Now.Add(time.Hour),
		}
		for now, code := range map[time.Time]fault.Code{sample.Now: "", want.ExpiresAt: refusal.Expired, sample.Now.Add(-time.Hour): refusal.NotYetValid} {
			got, err := format.Verify(raw, sample.Keys, now)
			require.Equal(t, code, refusal.Code(err), f)
			require.Equal(t, want, got)
		}
		got, err := format.Verify(raw, jws.KeysOf(), sample.Now)
		sample.Refused(t, refusal.OtherIssuer, err, f)
		require.Zero(t, got)
		_, err = format.Verify(raw, jws.KeysOf(sample.P256(9), sample.Ed25519(9)), sample.Now)
		sample.Refused(t, refusal.Signature, err, f)
		_, err = format.VerifyPresentation(raw, sample.Keys, sample.Challenge, sample.Now)
		sample.Refused(t, refusal.NoHolderProof, err, f)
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
		c, err := format.Verify(raw, sample.Keys, sample.Now)
		sample.Explained(t, err)
		for name, value := range c.Claims {
			require.JSONEq(t, string(sample.Claims()[name]), string(value))
		}
		_, err = format.VerifyPresentation(raw, sample.Keys, sample.Challenge, sample.Now)
		require.NotEmpty(t, refusal.Code(err))
	})
}
