package did_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

func TestWebEncodesPortAndPath(t *testing.T) {
	t.Parallel()
	for publicURL, want := range map[string]string{
		"https://example.org":          "did:web:example.org:o:sample",
		"http://127.0.0.1:8080/":       "did:web:127.0.0.1%3A8080:o:sample",
		"http://[::1]:80":              "did:web:%5B%3A%3A1%5D%3A80:o:sample",
		"https://example.org/a%20b/~c": "did:web:example.org:a%20b:%7Ec:o:sample",
	} {
		got, err := did.Web(publicURL, "o", "sample")
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	_, err := did.Web("example.org")
	require.Error(t, err)
}

func TestKeysSurviveBothMethods(t *testing.T) {
	t.Parallel()
	for seed := byte(1); seed < 9; seed++ {
		for prefix, signer := range map[string]jws.Signer{"did:key:zDn": formattest.P256(seed), "did:key:z6Mk": formattest.Ed25519(seed)} {
			asKey, err := did.Key(signer.Key.Public())
			require.NoError(t, err)
			require.True(t, strings.HasPrefix(asKey, prefix), asKey)
			asJWK := did.JWK(formattest.JWK(t, signer))
			for _, name := range []string{asKey, asJWK, did.KeyID(asKey), did.KeyID(asJWK)} {
				key, err := did.PublicKey(name)
				require.NoError(t, err)
				require.Equal(t, formattest.JWK(t, signer), must(jws.NewJWK(key)))
			}
			require.True(t, did.SameHolder(asKey, asJWK))
			require.False(t, did.SameHolder(asKey, did.JWK(formattest.JWK(t, formattest.P256(99)))))
			_, err = did.PublicKey(asKey + "#other")
			formattest.Refused(t, refusal.BadKey, err)
		}
	}
}

func TestDocumentPublishesKeysAsWalletsReadThem(t *testing.T) {
	t.Parallel()
	document := did.NewDocument(formattest.Issuer)
	p256, ed := formattest.P256(1), formattest.Ed25519(1)
	require.NoError(t, document.Add(p256.KeyID, p256.Key.Public()))
	require.NoError(t, document.Add(ed.KeyID, ed.Key.Public()))
	require.Error(t, document.Add("#relative", ed.Key.Public()))
	require.Equal(t, []string{p256.KeyID, ed.KeyID}, document.AssertionMethod)
	require.Equal(t, []did.Method{
		{ID: p256.KeyID, Type: "JsonWebKey2020", Controller: formattest.Issuer, PublicKeyJWK: new(formattest.JWK(t, p256))},
		{ID: ed.KeyID, Type: "Multikey", Controller: formattest.Issuer, PublicKeyMultibase: must(did.Multikey(ed.Key.Public()))},
	}, document.VerificationMethod)
}

func FuzzPublicKey(f *testing.F) {
	f.Add(must(did.Key(formattest.P256(1).Key.Public())))
	f.Add(must(did.Key(formattest.Ed25519(1).Key.Public())))
	f.Add(did.JWK(formattest.JWK(f, formattest.P256(1))) + "#0")
	f.Fuzz(func(t *testing.T, name string) {
		key, err := did.PublicKey(name)
		formattest.Explained(t, err)
		if err == nil {
			require.True(t, did.SameHolder(name, must(did.Key(key))))
		}
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
