// Package dataintegrity makes and checks W3C Data Integrity proofs on VC 2.0
// documents: eddsa-rdfc-2022, and ecdsa-rdfc-2019 for wallets with P-256 keys.
//
// Contexts are never fetched. A document that holds anything its signature
// would not cover is refused, as is one that would be costly to canonicalise.
// A proof covers the meaning of terms and not their spelling, so whoever reads
// a verified document as plain JSON must also check its @context.
//
// json-gold expands a document, but does not make or canonicalise its RDF: it
// silently leaves out values that would then go unsigned, gets @json literals
// wrong, and can take factorial time over a stranger's blank nodes.
package dataintegrity

import (
	"crypto"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/piprate/json-gold/ld"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// The names that appear in a proof.
const (
	ProofType = "DataIntegrityProof"

	EdDSA = "eddsa-rdfc-2022"
	ECDSA = "ecdsa-rdfc-2019"

	Assertion      = "assertionMethod"
	Authentication = "authentication"
)

// MaxEmbedded bounds the credentials inside one presentation.
const MaxEmbedded = 16

const maxProofs = 4

// Proof holds a proof's members, ours and any others that a context defines.
// They are all text.
type Proof map[string]string

// Method returns the id of the key that made the proof.
func (p Proof) Method() string { return p["verificationMethod"] }

// Purpose returns Assertion, Authentication or whatever else the proof says.
func (p Proof) Purpose() string { return p["proofPurpose"] }

// Document is a JSON-LD document, apart from its proofs.
type Document struct {
	Proofs []Proof

	body  map[string]any
	known []Context
	hash  []byte // Of body, which all the proofs of a set share.
}

// New makes a document of the JSON encoding of v.
func New(v any, known ...Context) (*Document, error) {
	raw, err := json.Marshal(v)
	if err != nil {
		return nil, fmt.Errorf("encode document: %w", err)
	}
	return Parse(raw, known...)
}

// Parse reads a document with no proof, one or a set. It checks none of them.
func Parse(raw []byte, known ...Context) (*Document, error) {
	decoded, err := decode(raw)
	if err != nil {
		return nil, err
	}
	body, ok := decoded.(map[string]any)
	if !ok {
		return nil, malformed("The document is not a JSON object.")
	}
	d := &Document{body: body, known: known}
	if proofs, present := body["proof"]; present {
		delete(body, "proof")
		d.Proofs, err = readProofs(ld.Arrayify(proofs))
	}
	return d, err
}

func readProofs(entries []any) ([]Proof, error) {
	if len(entries) > maxProofs {
		return nil, refusal.New(refusal.TooComplex, "The document has more than %d proofs.", maxProofs)
	}
	proofs := make([]Proof, len(entries))
	for i, entry := range entries {
		members, ok := entry.(map[string]any)
		if !ok {
			return nil, malformed("A proof is not a JSON object.")
		}
		proofs[i] = make(Proof, len(members))
		for name, member := range members {
			if list, ok := member.([]any); ok && len(list) == 1 { // As some wallets write domain.
				member = list[0]
			}
			proofs[i][name], ok = member.(string)
			if !ok || name == "@context" {
				return nil, malformed("A proof has a member that is not supported.")
			}
		}
	}
	return proofs, nil
}

// Sign makes a proof for purpose that also covers the given members, such as
// created or challenge. Proofs made of one Document form a proof set.
func (d *Document) Sign(signer jws.Signer, purpose string, members Proof) (Proof, error) {
	suite, err := suiteOf(signer.Key.Public())
	if err != nil {
		return nil, err
	}
	proof := Proof{}
	maps.Copy(proof, members)
	maps.Copy(proof, Proof{"type": ProofType, "cryptosuite": suite, "proofPurpose": purpose, "verificationMethod": signer.KeyID})
	message, err := d.message(proof)
	if err != nil {
		return nil, err
	}
	signature, err := sign(signer.Key, message)
	if err != nil {
		return nil, fmt.Errorf("sign document: %w", err)
	}
	proof["proofValue"] = did.Multibase(signature)
	return proof, nil
}

// Verify checks that key made proof over the document, for purpose.
func (d *Document) Verify(proof Proof, purpose string, key crypto.PublicKey) error {
	suite, err := suiteOf(key)
	if err != nil {
		return err
	}
	if proof["type"] != ProofType || proof["cryptosuite"] != suite {
		return refusal.New(refusal.Algorithm, "The proof must be a %s in the suite %s.", ProofType, suite)
	}
	if proof.Purpose() != purpose {
		return refusal.New(refusal.WrongType, "The proof's purpose must be %s.", purpose)
	}
	message, err := d.message(proof)
	if err != nil {
		return err
	}
	if signature, ok := did.ParseMultibase(proof["proofValue"]); !ok || !verify(key, message, signature) {
		return refusal.New(refusal.Signature, "The signature does not match the content.")
	}
	return nil
}

// VerifyIssuer checks that proof is an assertion by one of issuer's keys.
func (d *Document) VerifyIssuer(proof Proof, issuer string, keys jws.KeyFunc) error {
	key, err := keys.Find(issuer, proof.Method())
	if err != nil {
		return err
	}
	return d.Verify(proof, Assertion, key)
}

// Issuer returns the id of the document's issuer, in either of its forms.
func (d *Document) Issuer() string {
	issuer := d.body["issuer"]
	if object, ok := issuer.(map[string]any); ok {
		issuer = object["id"]
	}
	id, _ := issuer.(string)
	return id
}

// message returns what a proof signs: the hash of its options, then the document's.
func (d *Document) message(proof Proof) ([]byte, error) {
	if d.hash == nil {
		canonical, err := canonicalise(d.body, d.known)
		if err != nil {
			return nil, err
		}
		sum := sha256.Sum256([]byte(canonical))
		d.hash = sum[:]
	}
	config := map[string]any{"@context": d.body["@context"]}
	for name, value := range proof {
		if name != "proofValue" {
			config[name] = value
		}
	}
	canonical, err := canonicalise(config, d.known)
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256([]byte(canonical))
	return slices.Concat(sum[:], d.hash), nil
}
