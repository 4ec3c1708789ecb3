package vc_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
)

func holder(t testing.TB, seed byte) jws.Signer {
	signer := formattest.P256(seed)
	signer.KeyID = did.KeyID(did.JWK(formattest.JWK(t, signer)))
	return signer
}

func credential(t testing.TB) vc.Credential {
	return vc.Credential{
		ID: "urn:uuid:1", Issuer: formattest.Issuer, Type: "FirstAid", Subject: did.Of(holder(t, 2).KeyID), Claims: formattest.Claims(),
		IssuedAt: formattest.Now, ExpiresAt: formattest.Now.Add(time.Hour), Status: statusbits.Entry{URI: "https://example.org/status", Index: 7},
	}
}

func issueLDP(t testing.TB) json.RawMessage {
	raw, err := vc.IssueLDP(formattest.Ed25519(1), credential(t))
	require.NoError(t, err)
	return raw
}

func TestBothFormatsReadBackAsIssued(t *testing.T) {
	t.Parallel()
	for _, credentialType := range []string{"FirstAid", "first aid", "score", "https://example.org/types/1", "credential:dpw"} {
		c := credential(t)
		c.Type = credentialType
		compact, err := vc.IssueJWT(formattest.P256(1), c)
		require.NoError(t, err)
		raw, err := vc.IssueLDP(formattest.Ed25519(1), c)
		require.NoError(t, err)
		c.IssuedAt = c.IssuedAt.Add(-jws.Backdate)

		got, err := vc.VerifyJWT(compact, formattest.Keys, formattest.Now)
		require.NoError(t, err)
		require.Equal(t, c, got)
		got, err = vc.VerifyLDP(raw, formattest.Keys, formattest.Now)
		require.NoError(t, err)
		require.Equal(t, c, got)
	}
}

func TestChangingAnyValueBreaksADataIntegrityCredential(t *testing.T) {
	t.Parallel()
	changes := formattest.Changes(t, issueLDP(t))
	require.Contains(t, changes, "/credentialSubject/address/town")
	for path, changed := range changes {
		_, err := vc.VerifyLDP(changed, formattest.Keys, formattest.Now)
		require.Error(t, err, path)
	}
}

// Each of these leaves the RDF, and so the signature, as it was.
func TestRewritingTheContextCannotChangeWhatACredentialSays(t *testing.T) {
	t.Parallel()
	const expiry = `"validUntil":"2026-01-15T19:30:00Z"`
	for name, rewrite := range map[string]*strings.Replacer{
		"rename a claim":  strings.NewReplacer(`"score"`, `"age"`),
		"swap two claims": strings.NewReplacer(`"score"`, `"passed"`, `"passed"`, `"score"`),
		"rename the type": strings.NewReplacer(`"FirstAid"`, `"Surgeon"`),
		"hide the expiry": strings.NewReplacer(expiry,
			`"https://www.w3.org/2018/credentials#validUntil":{"@value":"2026-01-15T19:30:00Z","@type":"http://www.w3.org/2001/XMLSchema#dateTime"}`),
	} {
		_, err := vc.VerifyLDP([]byte(rewrite.Replace(string(issueLDP(t)))), formattest.Keys, formattest.Now)
		require.Error(t, err, name)
		require.NotEqual(t, refusal.Signature, refusal.Code(err), name)
	}
}

func TestStatusListsReadBackAndAreNotCredentialsOfAPerson(t *testing.T) {
	t.Parallel()
	s := statusbits.Snapshot{Issuer: formattest.Issuer, URI: "https://example.org/status", Size: 8, Revoked: []int{7}, IssuedAt: formattest.Now, TTL: time.Minute}
	compact, err := vc.StatusListJWT(formattest.P256(1), s)
	require.NoError(t, err)
	raw, err := vc.StatusListLDP(formattest.Ed25519(1), s)
	require.NoError(t, err)
	require.Contains(t, string(raw), `"ttl":60000`)

	for _, verify := range []func(uri string) (statusbits.List, error){
		func(uri string) (statusbits.List, error) {
			return vc.VerifyStatusListJWT(compact, uri, formattest.Keys)
		},
		func(uri string) (statusbits.List, error) { return vc.VerifyStatusListLDP(raw, uri, formattest.Keys) },
	} {
		list, err := verify(s.URI)
		require.NoError(t, err)
		status, err := list.Status(7)
		require.NoError(t, err)
		require.Equal(t, 1, status)
		_, err = verify(s.URI + "/other")
		formattest.Refused(t, refusal.WrongCredential, err)
	}
	_, err = vc.VerifyJWT(compact, formattest.Keys, formattest.Now)
	formattest.Refused(t, refusal.WrongType, err)
	_, err = vc.VerifyLDP(raw, formattest.Keys, formattest.Now)
	formattest.Refused(t, refusal.WrongType, err)
}

func presentLDP(t testing.TB, by jws.Signer, purpose string) []byte {
	presentation := map[string]any{"@context": vc.ContextV2, "type": "VerifiablePresentation", "verifiableCredential": issueLDP(t)}
	unsigned, err := dataintegrity.New(presentation)
	require.NoError(t, err)
	presentation["proof"], err = unsigned.Sign(by, purpose, dataintegrity.Proof{"domain": formattest.Challenge.Audience, "challenge": formattest.Challenge.Nonce})
	require.NoError(t, err)
	raw, err := json.Marshal(presentation)
	require.NoError(t, err)
	return raw
}

func TestOnlyTheSubjectCanPresent(t *testing.T) {
	t.Parallel()
	verify := func(raw []byte, now time.Time) error {
		_, err := vc.VerifyLDPPresentation(raw, formattest.Keys, formattest.Challenge, now)
		return err
	}
	honest := presentLDP(t, holder(t, 2), dataintegrity.Authentication)
	require.NoError(t, verify(honest, formattest.Now))
	formattest.Refused(t, refusal.Expired, verify(honest, formattest.Now.Add(time.Hour)))
	formattest.Refused(t, refusal.HolderKey, verify(presentLDP(t, holder(t, 3), dataintegrity.Authentication), formattest.Now))
	formattest.Refused(t, refusal.WrongType, verify(presentLDP(t, holder(t, 2), dataintegrity.Assertion), formattest.Now))
	formattest.Refused(t, refusal.NoHolderProof, verify(issueLDP(t), formattest.Now))
}

func FuzzIssuedClaimsVerify(f *testing.F) {
	f.Add("FirstAid", "level", `{"a":[1.5,null]}`)
	f.Add("urn", "did", `"text"`)
	f.Add("issuer", "validFrom", `1`)
	f.Fuzz(func(t *testing.T, credentialType, name, value string) {
		c := credential(t)
		c.Type, c.Claims = credentialType, map[string]json.RawMessage{name: []byte(value)}
		raw, err := vc.IssueLDP(formattest.Ed25519(1), c)
		allowed := vc.CheckType(c.Type) == nil && vc.CheckClaimName(name) == nil && vc.CheckClaimValue(name, []byte(value)) == nil
		require.Equal(t, allowed, err == nil, "%v", err)
		if allowed {
			got, err := vc.VerifyLDP(raw, formattest.Keys, formattest.Now)
			require.NoError(t, err)
			require.JSONEq(t, value, string(got.Claims[name]))
		}
	})
}

func FuzzLDPPresentation(f *testing.F) {
	f.Add(presentLDP(f, holder(f, 2), dataintegrity.Authentication))
	f.Fuzz(func(t *testing.T, raw []byte) {
		c, err := vc.VerifyLDPPresentation(raw, formattest.Keys, formattest.Challenge, formattest.Now)
		formattest.Explained(t, err)
		if err == nil {
			require.Equal(t, credential(t).Subject, c.Subject)
		}
	})
}

func BenchmarkLDP(b *testing.B) {
	signer, c, raw := formattest.Ed25519(1), credential(b), issueLDP(b)
	b.Run("issue", func(b *testing.B) {
		for b.Loop() {
			_, err := vc.IssueLDP(signer, c)
			require.NoError(b, err)
		}
	})
	b.Run("verify", func(b *testing.B) {
		for b.Loop() {
			_, err := vc.VerifyLDP(raw, formattest.Keys, formattest.Now)
			require.NoError(b, err)
		}
	})
}
