package keyproof_test

import (
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

const audience = "https://example.org/o/sample"

func header(key string) string { return `{"alg":"ES256","typ":"openid4vci-proof+jwt"` + key + `}` }

func payload(age time.Duration) string {
	return fmt.Sprintf(`{"aud":%q,"iat":%d,"nonce":"n"}`, audience, formattest.Now.Add(-age).Unix())
}

func TestProofNamesItsHolder(t *testing.T) {
	t.Parallel()
	holder := formattest.P256(2)
	jwk := formattest.JWK(t, holder)
	spelt := fmt.Sprintf(`{"kty":"EC","x":%q,"y":%q,"crv":"P-256"}`, jwk.X, jwk.Y)
	asKey, err := did.Key(holder.Key.Public())
	require.NoError(t, err)
	certificate, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, holder.Key.Public(), holder.Key)
	require.NoError(t, err)

	for key, want := range map[string]string{
		`,"jwk":` + spelt:                                                   "did:jwk:" + formattest.Base64(spelt),
		`,"kid":"` + did.KeyID(asKey) + `"`:                                 asKey,
		`,"kid":"` + did.JWK(jwk) + `#0"`:                                   did.JWK(jwk),
		`,"x5c":["` + base64.StdEncoding.EncodeToString(certificate) + `"]`: did.JWK(jwk),
	} {
		proof, err := keyproof.Verify(formattest.Token(t, holder, header(key), payload(-jws.Drift)), audience, formattest.Now)
		require.NoError(t, err, key)
		require.Equal(t, keyproof.Proof{JWK: jwk, DID: want, Thumbprint: jwk.Thumbprint(), Nonce: "n"}, proof)
	}
}

func TestEachFaultOfAProofHasItsReason(t *testing.T) {
	t.Parallel()
	holder := formattest.P256(2)
	jwk := `,"jwk":` + string(formattest.JWK(t, holder).JSON())
	for name, c := range map[string]struct {
		header, payload string
		want            fault.Code
	}{
		"typ":         {`{"alg":"ES256","typ":"JWT"` + jwk + `}`, payload(0), refusal.WrongType},
		"no key":      {header(""), payload(0), refusal.BadKey},
		"two keys":    {header(jwk + `,"kid":"` + did.JWK(formattest.JWK(t, holder)) + `"`), payload(0), refusal.BadKey},
		"did:web":     {header(`,"kid":"did:web:example.org#1"`), payload(0), refusal.BadKey},
		"private key": {header(strings.Replace(jwk, "{", `{"d":"AA",`, 1)), payload(0), refusal.BadKey},
		"other key":   {header(`,"jwk":` + string(formattest.JWK(t, formattest.P256(3)).JSON())), payload(0), refusal.Signature},
		"audience":    {header(jwk), strings.Replace(payload(0), "sample", "sample/", 1), refusal.Audience},
		"no iat":      {header(jwk), `{"aud":"` + audience + `"}`, refusal.Malformed},
		"future":      {header(jwk), payload(-jws.Drift - time.Second), refusal.Stale},
		"old":         {header(jwk), payload(jws.MaxProofAge + jws.Drift + time.Second), refusal.Stale},
		"expired":     {header(jwk), strings.Replace(payload(0), "{", `{"exp":0,`, 1), refusal.Stale},
	} {
		_, err := keyproof.Verify(formattest.Token(t, holder, c.header, c.payload), audience, formattest.Now)
		formattest.Refused(t, c.want, err, name)
	}
}

// The input is signed, so that the fuzzer gets past the signature.
func FuzzVerify(f *testing.F) {
	holder := formattest.P256(2)
	jwk := formattest.JWK(f, holder)
	f.Add(header(`,"jwk":`+string(jwk.JSON())), payload(0))
	f.Fuzz(func(t *testing.T, header, payload string) {
		proof, err := keyproof.Verify(formattest.Token(t, holder, header, payload), audience, formattest.Now)
		formattest.Explained(t, err)
		if err == nil {
			require.True(t, did.SameHolder(did.JWK(jwk), proof.DID))
		}
	})
}
