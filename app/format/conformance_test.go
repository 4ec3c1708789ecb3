package format_test

import (
	"crypto/sha256"
	"encoding/json"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
)

// otherSide is what a wallet and a verifier do with a format, for which Laurel has no code. Each format must have one.
type otherSide struct {
	present  func(t *testing.T, issued json.RawMessage, by jws.Signer, c jws.Challenge) []byte
	readList func(signed []byte, uri string) (statusbits.List, error)
}

var otherSides = map[format.Format]otherSide{
	format.SDJWT: {
		present: func(t *testing.T, issued json.RawMessage, by jws.Signer, c jws.Challenge) []byte {
			token := unquoted(t, issued)
			hash := sha256.Sum256([]byte(token))
			binding, err := by.Sign("kb+jwt", map[string]any{
				"aud": c.Audience, "nonce": c.Nonce, "iat": formattest.Now.Unix(), "sd_hash": formattest.Base64(string(hash[:])),
			})
			require.NoError(t, err)
			return []byte(token + binding)
		},
		readList: func(signed []byte, uri string) (statusbits.List, error) {
			return statusbits.VerifyToken(string(signed), uri, formattest.Keys, formattest.Now)
		},
	},
	format.JWTVC: {
		present: func(t *testing.T, issued json.RawMessage, by jws.Signer, c jws.Challenge) []byte {
			token, err := by.Sign("JWT", map[string]any{
				"aud": c.Audience, "nonce": c.Nonce,
				"vp": map[string]any{"type": "VerifiablePresentation", "verifiableCredential": []json.RawMessage{issued}},
			})
			require.NoError(t, err)
			return []byte(token)
		},
		readList: func(signed []byte, uri string) (statusbits.List, error) {
			return vc.VerifyStatusListJWT(string(signed), uri, formattest.Keys)
		},
	},
	format.LDPVC: {
		present: func(t *testing.T, issued json.RawMessage, by jws.Signer, c jws.Challenge) []byte {
			presentation := map[string]any{"@context": vc.ContextV2, "type": "VerifiablePresentation", "verifiableCredential": issued}
			unsigned, err := dataintegrity.New(presentation)
			require.NoError(t, err)
			presentation["proof"], err = unsigned.Sign(by, dataintegrity.Authentication, dataintegrity.Proof{"domain": c.Audience, "challenge": c.Nonce})
			require.NoError(t, err)
			raw, err := json.Marshal(presentation)
			require.NoError(t, err)
			return raw
		},
		readList: func(signed []byte, uri string) (statusbits.List, error) {
			return vc.VerifyStatusListLDP(signed, uri, formattest.Keys)
		},
	},
}

func unquoted(t *testing.T, raw json.RawMessage) (token string) {
	require.NoError(t, json.Unmarshal(raw, &token))
	return token
}

// wallet returns a holder's key, under its did:jwk.
func wallet(t testing.TB, seed byte) jws.Signer {
	key := formattest.P256(seed)
	key.KeyID = did.JWK(formattest.JWK(t, key)) + "#0"
	return key
}

func issuerOf(f format.Format) jws.Signer {
	return map[string]jws.Signer{jws.ES256: formattest.P256(1), jws.EdDSA: formattest.Ed25519(1)}[f.Traits().KeyAlgorithm]
}

const listURI = "https://example.org/status/1"

func content(t testing.TB) format.Content {
	key := formattest.JWK(t, wallet(t, 2))
	return format.Content{
		Issuer: formattest.Issuer, Type: format.TypeNames{VCT: "https://example.org/types/first_aid", W3C: "FirstAidCredential"},
		HolderKey: key, HolderDID: did.JWK(key), Claims: formattest.Claims(),
		IssuedAt: formattest.Now, ExpiresAt: formattest.Now.Add(time.Hour), Status: statusbits.Entry{URI: listURI, Index: 77},
	}
}

func TestEveryFormatInTheTableConforms(t *testing.T) {
	t.Parallel()
	require.ElementsMatch(t, format.All, slices.Collect(maps.Keys(otherSides)))
	for _, f := range format.All {
		issued, err := f.Codec().Issue(issuerOf(f), content(t))
		require.NoError(t, err, f)
		for name, rule := range map[string]func(*testing.T, format.Format, json.RawMessage){
			"states its traits":                    statesItsTraits,
			"verifies as what was issued":          verifiesAsIssued,
			"is presented only by its holder":      isPresentedOnlyByItsHolder,
			"answers a query for its own type":     answersItsQuery,
			"signs a list that shows a revocation": signsItsStatusList,
		} {
			t.Run(string(f)+" "+name, func(t *testing.T) { rule(t, f, issued) })
		}
	}
}

func statesItsTraits(t *testing.T, f format.Format, _ json.RawMessage) {
	traits := f.Traits()
	for _, trait := range []any{
		traits.Label, traits.Hint, traits.DraftName, traits.Typing, traits.SigningAlgorithms, traits.BindingMethods, traits.StatusListMediaType,
	} {
		require.NotEmpty(t, trait, "%+v", traits)
	}
	require.True(t, json.Valid(traits.PresentationSupport))
	require.Equal(t, f, format.Named(traits.DraftName))
	require.Equal(t, f, format.Named(string(f)))
}

func verifiesAsIssued(t *testing.T, f format.Format, issued json.RawMessage) {
	for _, other := range format.All {
		require.Equal(t, other == f, other.Codec().Recognises(issued), other)
	}
	c := content(t)
	got, err := format.Verify(issued, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, format.Credential{
		Format: f, Issuer: c.Issuer, Type: f.Codec().TypeName(c.Type), Holder: c.HolderDID, Claims: c.Claims,
		IssuedAt: c.IssuedAt.Add(-jws.Backdate), ExpiresAt: c.ExpiresAt, Status: c.Status,
	}, got)

	_, err = format.Verify(issued, formattest.Keys, c.ExpiresAt)
	formattest.Refused(t, refusal.Expired, err)
	_, err = format.Verify(issued, jws.KeysOf(formattest.P256(9), formattest.Ed25519(9)), formattest.Now)
	formattest.Refused(t, refusal.Signature, err)
}

func isPresentedOnlyByItsHolder(t *testing.T, f format.Format, issued json.RawMessage) {
	verify := func(by jws.Signer, answering jws.Challenge) error {
		_, err := format.VerifyPresentation(otherSides[f].present(t, issued, by, answering), formattest.Keys, formattest.Challenge, formattest.Now)
		return err
	}
	asked := formattest.Challenge
	require.NoError(t, verify(wallet(t, 2), asked))
	formattest.Refused(t, refusal.HolderKey, verify(wallet(t, 3), asked))
	formattest.Refused(t, refusal.Nonce, verify(wallet(t, 2), jws.Challenge{Audience: asked.Audience, Nonce: "another"}))
	formattest.Refused(t, refusal.Audience, verify(wallet(t, 2), jws.Challenge{Audience: "another", Nonce: asked.Nonce}))
}

func answersItsQuery(t *testing.T, f format.Format, issued json.RawMessage) {
	c, err := format.Verify(issued, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	presented := dcql.Presented{dcql.CredentialID: {c}}
	query := dcql.New(f, c.Type, []string{"score"})
	require.NoError(t, query.Validate())
	require.NoError(t, query.Match(presented))
	require.Equal(t, []string{"score"}, query.Credentials[0].ClaimNames())
	formattest.Refused(t, refusal.WrongCredential, dcql.New(f, "Other", nil).Match(presented))
	formattest.Refused(t, refusal.MissingClaim, dcql.New(f, c.Type, []string{"age"}).Match(presented))
}

func signsItsStatusList(t *testing.T, f format.Format, _ json.RawMessage) {
	signed, err := f.Codec().SignStatusList(issuerOf(f), statusbits.Snapshot{
		Issuer: formattest.Issuer, URI: listURI, Size: 1 << 17, Revoked: []int{77}, IssuedAt: formattest.Now,
	})
	require.NoError(t, err)
	list, err := otherSides[f].readList(signed, listURI)
	require.NoError(t, err)
	for index, want := range map[int]int{76: 0, 77: 1, 78: 0} {
		status, err := list.Status(index)
		require.NoError(t, err)
		require.Equal(t, want, status, index)
	}
}

func TestAFormatOutsideTheTableIsNeverSignedAsAnother(t *testing.T) {
	t.Parallel()
	unknown := format.Format("mso_mdoc")
	require.False(t, unknown.Valid())
	_, err := unknown.Codec().Issue(formattest.P256(1), content(t))
	require.ErrorContains(t, err, "mso_mdoc")
	_, err = unknown.Codec().SignStatusList(formattest.P256(1), statusbits.Snapshot{})
	require.ErrorContains(t, err, "mso_mdoc")
}
