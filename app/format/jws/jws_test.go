package jws_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/internal/sample"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

func TestTokenVerifiesOnlyWithItsKey(t *testing.T) {
	t.Parallel()
	for alg, key := range map[string]func(byte) jws.Signer{jws.ES256: sample.P256, jws.EdDSA: sample.Ed25519} {
		compact, err := key(1).Sign("sample+jwt", []int{1})
		require.NoError(t, err)
		token, err := jws.Parse(compact)
		require.NoError(t, err)
		require.Equal(t, jws.Header{Algorithm: alg, Type: "sample+jwt", KeyID: key(1).KeyID}, token.Header)
		require.Equal(t, "[1]", string(token.Payload))
		require.NoError(t, token.VerifyIssuer(sample.Issuer, sample.Keys))
		sample.Refused(t, refusal.Signature, token.Verify(sample.P256(2).Key.Public()))
		sample.Refused(t, refusal.Signature, token.Verify(sample.Ed25519(2).Key.Public()))
		sample.Refused(t, refusal.OtherIssuer, token.VerifyIssuer("did:web:example.org:o:other", sample.Keys))
		sample.Refused(t, refusal.OtherIssuer, token.VerifyIssuer(sample.Issuer, jws.KeysOf()))
	}
}

func TestNoneAndMACsAreRefused(t *testing.T) {
	t.Parallel()
	for _, alg := range []string{"none", "HS256", "RS256", "es256", ""} {
		_, err := jws.Parse(sample.Base64(`{"alg":"`+alg+`"}`) + ".e30.")
		sample.Refused(t, refusal.Algorithm, err, alg)
	}
}

func TestUnknownCriticalHeaderIsRefused(t *testing.T) {
	t.Parallel()
	token, err := jws.Parse(sample.Token(t, sample.P256(1), `{"alg":"ES256","crit":["x"],"x":1}`, `{}`))
	require.NoError(t, err)
	sample.Refused(t, refusal.Signature, token.Verify(sample.P256(1).Key.Public()))
}

func TestThumbprintIsThatOfRFC8037(t *testing.T) {
	t.Parallel()
	jwk, err := jws.ParseJWK([]byte(`{"kty":"OKP","crv":"Ed25519","use":"sig","x":"11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo"}`))
	require.NoError(t, err)
	require.Equal(t, "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k", jwk.Thumbprint())
}

func TestUnusableKeysAreRefused(t *testing.T) {
	t.Parallel()
	x := sample.JWK(t, sample.P256(1)).X
	for _, jwk := range []string{
		`null`, `{"kty":"oct","k":"AA"}`, `{"kty":"OKP","crv":"Ed25519","x":"AA"}`,
		`{"kty":"OKP","crv":"X25519","x":"` + x + `"}`, `{"kty":"EC","crv":"P-256","x":"` + x + `","y":"` + x + `"}`,
	} {
		_, err := jws.ParseJWK([]byte(jwk))
		sample.Refused(t, refusal.BadKey, err, jwk)
	}
}

func TestValidityAllowsDriftAtTheStartOnly(t *testing.T) {
	t.Parallel()
	now := sample.Now
	require.NoError(t, jws.CheckValidity(now.Add(jws.Drift), now.Add(time.Second), now))
	sample.Refused(t, refusal.NotYetValid, jws.CheckValidity(now.Add(jws.Drift+time.Second), time.Time{}, now))
	sample.Refused(t, refusal.Expired, jws.CheckValidity(time.Time{}, now, now))
}

func FuzzParse(f *testing.F) {
	signer := sample.Ed25519(1)
	f.Add(sample.Token(f, signer, `{"alg":"EdDSA"}`, `{}`))
	f.Fuzz(func(t *testing.T, compact string) {
		token, err := jws.Parse(compact)
		sample.Explained(t, err)
		if err == nil && token.Verify(signer.Key.Public()) == nil {
			require.Equal(t, `{}`, string(token.Payload))
		}
	})
}

func FuzzParseJWK(f *testing.F) {
	f.Add(sample.JWK(f, sample.P256(1)).JSON())
	f.Add(sample.JWK(f, sample.Ed25519(1)).JSON())
	f.Fuzz(func(t *testing.T, raw []byte) {
		jwk, err := jws.ParseJWK(raw)
		sample.Explained(t, err)
		if err == nil {
			again, err := jws.ParseJWK(jwk.JSON())
			require.NoError(t, err)
			require.Equal(t, jwk, again)
		}
	})
}
