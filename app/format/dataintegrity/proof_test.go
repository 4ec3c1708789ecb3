package dataintegrity

import (
	"crypto/ed25519"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// document returns a credential with further contexts and members.
func document(contexts, members string) string {
	return `{"@context":["` + CredentialsV2 + `"` + contexts + `],"id":"urn:a","type":"VerifiableCredential",` + members + `}`
}

const jsonTerm = `,{"v":{"@id":"urn:v","@type":"@json"}}`

func canonical(raw string) (string, error) {
	d, err := Parse([]byte(raw))
	if err != nil {
		return "", err
	}
	return canonicalise(d.body, nil)
}

func TestPublishedCredentialIsSignedByteForByte(t *testing.T) {
	t.Parallel()
	examples := Context{
		URL:      "https://www.w3.org/ns/credentials/examples/v2",
		Document: []byte(`{"@context":{"@vocab":"https://www.w3.org/ns/credentials/examples#"}}`),
	}
	d, err := Parse(formattest.Vector(t, "vc-di-eddsa/eddsa-rdfc-2022/signedDataInt.json"), examples)
	require.NoError(t, err)
	quads, err := canonicalise(d.body, d.known)
	require.NoError(t, err)
	require.Equal(t, string(formattest.Vector(t, "vc-di-eddsa/eddsa-rdfc-2022/canonDocDataInt.txt")), quads)

	var pair struct{ PrivateKeyMultibase string }
	require.NoError(t, json.Unmarshal(formattest.Vector(t, "vc-di-eddsa/keyPair.json"), &pair))
	seed, ok := did.ParseMultibase(pair.PrivateKeyMultibase)
	require.True(t, ok)
	published := d.Proofs[0]
	proof, err := d.Sign(jws.Signer{KeyID: published.Method(), Key: ed25519.NewKeyFromSeed(seed[2:])}, Assertion, Proof{"created": published["created"]})
	require.NoError(t, err)
	require.Equal(t, published, proof)

	key, err := did.PublicKey(published.Method())
	require.NoError(t, err)
	require.NoError(t, d.Verify(published, Assertion, key))
}

func TestCanonicalFormOfLiteralsIsFixed(t *testing.T) {
	t.Parallel()
	quads, err := canonical(document(jsonTerm, `"credentialSubject":{"name":"a\t\"\u0001\u007fé","v":{"b":[1.50,null],"a":"<"}}`))
	require.NoError(t, err)
	require.Equal(t, `<urn:a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://www.w3.org/2018/credentials#VerifiableCredential> .
<urn:a> <https://www.w3.org/2018/credentials#credentialSubject> _:c14n0 .
_:c14n0 <https://schema.org/name> "a\t\"\u0001\u007Fé" .
_:c14n0 <urn:v> "{\"a\":\"<\",\"b\":[1.5,null]}"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON> .
`, quads)
}

func TestPresentedCredentialHasAGraphOfItsOwn(t *testing.T) {
	t.Parallel()
	quads, err := canonical(`{"@context":"` + CredentialsV2 + `","id":"urn:p","type":"VerifiablePresentation","verifiableCredential":` + document("", `"name":"a"`) + `}`)
	require.NoError(t, err)
	require.Contains(t, quads, `<urn:a> <https://schema.org/name> "a" _:c14n0 .`)
	require.Contains(t, quads, `<urn:p> <`+embeddedCredential+`> _:c14n0 .`)
}

func TestProofCoversItsOwnMembersAndPurpose(t *testing.T) {
	t.Parallel()
	for _, signer := range []jws.Signer{formattest.P256(1), formattest.Ed25519(1)} {
		d, err := Parse([]byte(document("", `"name":"a"`)))
		require.NoError(t, err)
		proof, err := d.Sign(signer, Authentication, Proof{"challenge": "1"})
		require.NoError(t, err)
		require.NoError(t, d.Verify(proof, Authentication, signer.Key.Public()))
		formattest.Refused(t, refusal.WrongType, d.Verify(proof, Assertion, signer.Key.Public()))
		proof["challenge"] = "2"
		formattest.Refused(t, refusal.Signature, d.Verify(proof, Authentication, signer.Key.Public()))
	}
}

func TestWhatCannotBeSignedInFullOrCheaplyIsRefused(t *testing.T) {
	t.Parallel()
	for raw, want := range map[string]fault.Code{
		document("", `"undefined":1`):                                       refusal.UnsignedValue,
		document("", `"credentialSubject":{"id":"urn:b","undefined":1}`):    refusal.UnsignedValue,
		document("", `"credentialSubject":{"type":"Undefined"}`):            refusal.UnsignedValue,
		document("", `"issuer":"relative"`):                                 refusal.UnsignedValue,
		document("", `"issuer":"_:blank"`):                                  refusal.UnsignedValue,
		document("", `"issuer":"urn:a> <urn:b"`):                            refusal.UnsignedValue,
		document("", `"issuer":"urn:`+strings.Repeat("a", maxIRIBytes)+`"`): refusal.UnsignedValue,
		document("", `"name":null`):                                         refusal.UnsignedValue,
		document("", `"name":[]`):                                           refusal.UnsignedValue,
		document("", `"@index":"a"`):                                        refusal.UnsignedValue,
		document("", `"https://schema.org/name":"a"`):                       refusal.UnsignedValue,
		document(jsonTerm, `"credentialSubject":{"v":9007199254740993}`):    refusal.UnsignedValue,
		document("", `"name":"a","name":"b"`):                               refusal.Malformed,
		document(`,"https://example.org/context"`, `"name":"a"`):            refusal.UnknownContext,
		document(`,{"a":"@index"}`, `"a":"a"`):                              refusal.UnknownContext,
		document(`,{"a":{"@id":"urn:a","@context":{}}}`, `"a":"a"`):         refusal.UnknownContext,
		document(`,{"name":"urn:other"}`, `"name":"a"`):                     refusal.UnknownContext,
		document("", `"evidence":[{"name":"a"},{"name":"a"}]`):              refusal.TooComplex,
		document("", `"name":[`+strings.Repeat("1,", maxNodes)+`1]`):        refusal.TooComplex,
		strings.Repeat("[", maxDepth+2) + strings.Repeat("]", maxDepth+2):   refusal.TooComplex,
	} {
		_, err := canonical(raw)
		formattest.Refused(t, want, err, raw)
	}
}

func FuzzCanonicalise(f *testing.F) {
	f.Add(document(jsonTerm, `"issuer":"urn:b","credentialSubject":{"v":[1,{"a":null}]},"evidence":[{"name":"a"},{"name":true}]`))
	f.Fuzz(func(t *testing.T, raw string) {
		first, err := canonical(raw)
		formattest.Explained(t, err)
		second, _ := canonical(raw)
		require.Equal(t, first, second, "the order of a map must not show")
	})
}

func BenchmarkCanonicalise(b *testing.B) {
	for name, raw := range map[string]string{
		"typical": document(jsonTerm, `"issuer":"urn:b","validFrom":"2026-01-15T18:30:00Z","credentialSubject":{"id":"urn:c","v":[1,2]}`),
		"hostile": document("", `"evidence":[`+strings.Repeat(`{"type":"DataIntegrityProof"},`, maxNodes/2-10)+`{}]`),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := canonical(raw)
				require.Equal(b, name == "hostile", err != nil)
			}
		})
	}
}
