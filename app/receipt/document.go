package receipt

import (
	"crypto"
	"crypto/ed25519"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
)

const (
	// CredentialType follows VerifiableCredential in a receipt's type.
	CredentialType = "DecisionCredential"
	// ContextPath is where Context is served, below the public URL.
	ContextPath      = "/contexts/decision/v1"
	ContextMediaType = "application/ld+json"

	timeLayout = "2006-01-02T15:04:05.000Z"
)

// Context defines a receipt's terms. Signed receipts depend on it, so it never changes.
//
//go:embed context-v1.jsonld
var Context string

// Action is what the person decided.
type Action string

const (
	Accept Action = "accept"
	Reject Action = "reject"
)

// Decision is what a receipt records.
type Decision struct {
	ID          string // A URI, such as urn:uuid:….
	Issuer      string
	Subject     string // The person's did:key. Sign takes it from their key.
	Type        string // That of the offered credential; optional.
	Action      Action
	DecidedAt   time.Time
	ExpiresAt   time.Time // Zero for never.
	Data        []Item
	Status      statusbits.Entry // In a list made by vc.StatusListLDP.
	GetEndpoint string
}

type document struct {
	Context    []string `json:"@context"`
	ID         string   `json:"id"`
	Types      []string `json:"type"`
	Issuer     string   `json:"issuer"`
	ValidFrom  string   `json:"validFrom"`
	ValidUntil string   `json:"validUntil,omitempty"`
	Subject    struct {
		ID   string `json:"id"`
		Type string `json:"credentialType,omitempty"`
		Data []Item `json:"data"`
	} `json:"credentialSubject"`
	Status      vc.Status             `json:"credentialStatus,omitzero"`
	GetEndpoint string                `json:"getEndpoint,omitempty"`
	Proofs      []dataintegrity.Proof `json:"proof,omitempty"`
}

// Sign returns the receipt for d, with both proofs. Both keys must be Ed25519.
func Sign(publicURL string, issuer jws.Signer, person crypto.Signer, d Decision) (json.RawMessage, error) {
	if d.Action != Accept && d.Action != Reject {
		return nil, fmt.Errorf("%q is not a decision's action", d.Action)
	}
	subject, err := did.Key(person.Public())
	if err != nil {
		return nil, err
	}
	context := contextAt(publicURL)
	doc := document{
		Context: []string{vc.ContextV2, context.URL}, ID: d.ID, Types: vc.Types(CredentialType), Issuer: d.Issuer,
		ValidFrom: timestamp(d.DecidedAt), Status: vc.NewStatus(d.Status), GetEndpoint: d.GetEndpoint,
	}
	if !d.ExpiresAt.IsZero() {
		doc.ValidUntil = timestamp(d.ExpiresAt)
	}
	doc.Subject.ID, doc.Subject.Type = subject, d.Type
	doc.Subject.Data, err = complete(d.Data, false, 0)
	if err != nil {
		return nil, err
	}
	unsigned, err := dataintegrity.New(doc, context)
	if err != nil {
		return nil, err
	}
	for _, signer := range []jws.Signer{issuer, {KeyID: did.KeyID(subject), Key: person}} {
		proof, err := prove(unsigned, signer, d)
		if err != nil {
			return nil, err
		}
		doc.Proofs = append(doc.Proofs, proof)
	}
	return json.Marshal(doc)
}

func prove(unsigned *dataintegrity.Document, signer jws.Signer, d Decision) (dataintegrity.Proof, error) {
	if _, ok := signer.Key.Public().(ed25519.PublicKey); !ok {
		return nil, errors.New("a receipt is signed with Ed25519 keys")
	}
	at := timestamp(d.DecidedAt)
	signature, err := signer.Key.Sign(rand.Reader, actionMessage(d.ID, d.Action, at), crypto.Hash(0))
	if err != nil {
		return nil, fmt.Errorf("sign the action: %w", err)
	}
	return unsigned.Sign(signer, dataintegrity.Assertion, dataintegrity.Proof{
		"created": at, "createdAt": at, "actionType": string(d.Action), "actionProof": did.Multibase(signature),
	})
}

func actionMessage(id string, action Action, createdAt string) []byte {
	return []byte(id + "\n" + string(action) + "\n" + createdAt)
}

func contextAt(publicURL string) dataintegrity.Context {
	return dataintegrity.Context{URL: strings.TrimSuffix(publicURL, "/") + ContextPath, Document: []byte(Context)}
}

func timestamp(t time.Time) string { return t.UTC().Format(timeLayout) }
