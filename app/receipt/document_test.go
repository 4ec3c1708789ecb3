package receipt

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

const publicURL = "https://example.org"

func accepted() Decision {
	return Decision{
		ID: "urn:uuid:1", Issuer: formattest.Issuer, Type: "FirstAid", Action: Accept, DecidedAt: formattest.Now, ExpiresAt: formattest.Now.Add(time.Hour),
		Status: statusbits.Entry{URI: "https://example.org/status", Index: 7}, GetEndpoint: "/v1/credentials/1",
		Data: []Item{
			{Label: "Name", Value: []byte(`"Zoë"`), Description: "As on the register"},
			{Label: "Score", Value: []byte(`97.25`)},
			{Label: "Passed", Value: []byte(`true`)},
			{Label: "Address", Value: []byte(`{"flat":null,"place":{"town":"Exampleton"}}`), Hidden: true},
			{Label: "Modules", Value: []byte(`["burns","cpr"]`)},
			{Label: "Taken", Type: Date, Value: []byte(`"2026-01-15"`)},
			{Label: "Certificate", Type: PDF, Value: []byte(`"JVBERi0xLjQ="`)},
		},
	}
}

func sign(t testing.TB, d Decision) json.RawMessage {
	raw, err := Sign(publicURL, formattest.Ed25519(1), formattest.Ed25519(2).Key, d)
	require.NoError(t, err)
	return raw
}

func TestContextNeverChanges(t *testing.T) {
	t.Parallel()
	require.Equal(t, "4de7b0962a5a27d985ebad69edf781a2e1567d4ec818b74225bab1beec8325b8", fmt.Sprintf("%x", sha256.Sum256([]byte(Context))))
}

func TestDecisionReadsBackWithTypesHashesAndFields(t *testing.T) {
	t.Parallel()
	d, err := Verify(publicURL, sign(t, accepted()), formattest.Keys, formattest.Now)
	require.NoError(t, err)
	for i, want := range []ItemType{String, Number, Boolean, Object, Array, Date, PDF} {
		require.Equal(t, want, d.Data[i].Type)
	}
	require.Equal(t, []Item{{
		Label: "town", Type: String, Value: []byte(`"Exampleton"`), Hidden: true,
		Hash: fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(`"Exampleton"`))),
	}}, d.Data[3].Fields[0].Fields)

	want := accepted()
	want.Data = d.Data
	want.Subject, err = did.Key(formattest.Ed25519(2).Key.Public())
	require.NoError(t, err)
	require.Equal(t, want, d)
}

func TestDecisionMayHaveNoDataAndNoExpiry(t *testing.T) {
	t.Parallel()
	raw := sign(t, Decision{ID: "urn:uuid:1", Issuer: formattest.Issuer, Action: Reject, DecidedAt: formattest.Now})
	require.Contains(t, string(raw), `"data":[]`)
	d, err := Verify(publicURL, raw, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, Reject, d.Action)
}

func TestChangingAnyValueBreaksBothProofs(t *testing.T) {
	t.Parallel()
	changes := formattest.Changes(t, sign(t, accepted()))
	require.Contains(t, changes, "/credentialSubject/data/3/fields/0/fields/0/hidden")
	for path, changed := range changes {
		_, err := Verify(publicURL, changed, formattest.Keys, formattest.Now)
		require.Error(t, err, path)
		if strings.HasPrefix(path, "/proof/") {
			continue // A member of one proof is covered by that proof alone.
		}
		signed, err := dataintegrity.Parse(changed, contextAt(publicURL))
		require.NoError(t, err)
		for i, proof := range signed.Proofs {
			require.Error(t, signed.Verify(proof, dataintegrity.Assertion, formattest.Ed25519(byte(i+1)).Key.Public()), path)
		}
	}
}

func TestBothProofsAreNeededInEitherOrder(t *testing.T) {
	t.Parallel()
	var doc document
	require.NoError(t, json.Unmarshal(sign(t, accepted()), &doc))
	var rejected document
	d := accepted()
	d.Action = Reject
	require.NoError(t, json.Unmarshal(sign(t, d), &rejected))

	issuer, person := doc.Proofs[0], doc.Proofs[1]
	for want, proofs := range map[fault.Code][]dataintegrity.Proof{
		"": {person, issuer}, refusal.NoHolderProof: {issuer}, refusal.OtherIssuer: {person},
		refusal.HolderKey: {issuer, issuer}, refusal.Signature: {issuer, rejected.Proofs[1]},
	} {
		doc.Proofs = proofs
		raw, err := json.Marshal(doc)
		require.NoError(t, err)
		_, err = Verify(publicURL, raw, formattest.Keys, formattest.Now)
		require.Equal(t, want, refusal.Code(err))
	}
}

func TestEventMustAgreeWithItsCredential(t *testing.T) {
	t.Parallel()
	event, err := NewEvent(sign(t, accepted()))
	require.NoError(t, err)
	require.Equal(t, "2026-01-15T18:30:00.000Z", event.DecisionDate)
	raw, err := json.Marshal(event)
	require.NoError(t, err)
	require.True(t, Is(raw) && Is(event.Credential))
	require.False(t, Is([]byte(`{"type":["DecisionCredential"],"proof":{}}`)))
	_, err = Verify(publicURL, raw, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	_, err = Verify(publicURL, bytes.Replace(raw, []byte(`"action":"accept"`), []byte(`"action":"reject"`), 1), formattest.Keys, formattest.Now)
	formattest.Refused(t, refusal.UnsignedValue, err)
}

func TestItemMustFitItsType(t *testing.T) {
	t.Parallel()
	for itemType, value := range map[ItemType]string{Date: `"soon"`, PDF: `1`, Number: `"1"`, "colour": `"red"`, "": `null`} {
		_, err := complete([]Item{{Label: "Sample", Type: itemType, Value: []byte(value)}}, false, 0)
		require.ErrorContains(t, err, `"Sample"`, itemType)
	}
}

func TestHiddenFieldDoesNotShowThroughItsParent(t *testing.T) {
	t.Parallel()
	shown, secret := Item{Label: "a", Value: []byte(`1`)}, Item{Label: "b", Value: []byte(`2`), Hidden: true}
	parent := Item{Label: "p", Value: []byte(`{"a":1,"b":2}`), Hash: "sha256:0", Fields: []Item{shown, secret}}
	require.Equal(t, []Item{shown, {Label: "p", Fields: []Item{shown}}}, Visible([]Item{shown, secret, parent}))
}

func FuzzVerify(f *testing.F) {
	f.Add([]byte(sign(f, accepted())))
	f.Fuzz(func(t *testing.T, raw []byte) {
		d, err := Verify(publicURL, raw, formattest.Keys, formattest.Now)
		formattest.Explained(t, err)
		if err == nil {
			require.Equal(t, Accept, d.Action)
			require.Equal(t, accepted().Status, d.Status)
		}
	})
}

func BenchmarkSign(b *testing.B) {
	for b.Loop() {
		sign(b, accepted())
	}
}
