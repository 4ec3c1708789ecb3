package jws_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

func TestTokenVerifiesOnlyWithItsKey(t *testing.T) {
	t.Parallel()
	for alg, key := range map[string]func(byte) jws.Signer{jws.ES256: formattest.P256, jws.EdDSA: formattest.Ed25519} {
		compact, err := key(1).Sign("sample+jwt", []int{1})
		require.NoError(t, err)
		token, err := jws.Parse(compact)
		require.NoError(t, err)
		require.Equal(t, jws.Header{Algorithm: alg, Type: "sample+jwt", KeyID: key(1).KeyID}, token.Header)
		require.Equal(t, "[1]", string(token.Payload))
		require.NoError(t, token.VerifyIssuer(formattest.Issuer, formattest.Keys))
		formattest.Refused(t, refusal.Signature, token.Verify(formattest.P256(2).Key.Public()))
		formattest.Refused(t, refusal.Signature, token.Verify(formattest.Ed25519(2).Key.Public()))
		formattest.Refused(t, refusal.OtherIssuer, token.VerifyIssuer("did:web:example.org:o:other", formattest.Keys))
		formattest.Refused(t, refusal.OtherIssuer, token.VerifyIssuer(formattest.Issuer, jws.KeysOf()))
	}
}

func TestNoneAndMACsAreRefused(t *testing.T) {
	t.Parallel()
	for _, alg := range []string{"none", "HS256", "RS256", "es256", ""} {
		_, err := jws.Parse(formattest.Base64(`{"alg":"`+alg+`"}`) + ".e30.")
		formattest.Refused(t, refusal.Algorithm, err, alg)
	}
}

func TestUnknownCriticalHeaderIsRefused(t *testing.T) {
	t.Parallel()
	token, err := jws.Parse(formattest.Token(t, formattest.P256(1), `{"alg":"ES256","crit":["x"],"x":1}`, `{}`))
	require.NoError(t, err)
	formattest.Refused(t, refusal.Signature, token.Verify(formattest.P256(1).Key.Public()))
}

func TestThumbprintIsThatOfRFC8037(t *testing.T) {
	t.Parallel()
	jwk, err := jws.ParseJWK([]byte(`{"kty":"OKP","crv":"Ed25519","use":"sig","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}`))
	require.NoError(t, err)
	require.Equal(t, "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k", jwk.Thumbprint())
}

func TestUnusableKeysAreRefused(t *testing.T) {
	t.Parallel()
	x := formattest.JWK(t, formattest.P256(1)).X
	for _, jwk := range []string{
		`null`, `{"kty":"oct","k":"AA"}`, `{"kty":"OKP","crv":"Ed25519","x":"AA"}`,
		`{"kty":"OKP","crv":"X25519","x":"` + x + `"}`, `{"kty":"EC","crv":"P-256","x":"` + x + `","y":"` + x + `"}`,
	} {
		_, err := jws.ParseJWK([]byte(jwk))
		formattest.Refused(t, refusal.BadKey, err, jwk)
	}
}

func TestValidityAllowsDriftAtTheStartOnly(t *testing.T) {
	t.Parallel()
	now := formattest.Now
	require.NoError(t, jws.CheckValidity(now.Add(jws.Drift), now.Add(time.Second), now))
	formattest.Refused(t, refusal.NotYetValid, jws.CheckValidity(now.Add(jws.Drift+time.Second), time.Time{}, now))
	formattest.Refused(t, refusal.Expired, jws.CheckValidity(time.Time{}, now, now))
}

func FuzzParse(f *testing.F) {
	signer := formattest.Ed25519(1)
	f.Add(formattest.Token(f, signer, `{"alg":"EdDSA"}`, `{}`))
	f.Fuzz(func(t *testing.T, compact string) {
		token, err := jws.Parse(compact)
		formattest.Explained(t, err)
		if err == nil && token.Verify(signer.Key.Public()) == nil {
			require.Equal(t, `{}`, string(token.Payload))
		}
	})
}

func FuzzParseJWK(f *testing.F) {
	f.Add(formattest.JWK(f, formattest.P256(1)).JSON())
	f.Add(formattest.JWK(f, formattest.Ed25519(1)).JSON())
	f.Fuzz(func(t *testing.T, raw []byte) {
		jwk, err := jws.ParseJWK(raw)
		formattest.Explained(t, err)
		if err == nil {
			again, err := jws.ParseJWK(jwk.JSON())
			require.NoError(t, err)
			require.Equal(t, jwk, again)
		}
	})
}
