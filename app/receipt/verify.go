package receipt

import (
	"crypto"
	"crypto/ed25519"
	"encoding/json"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Verify checks both proofs and the dates of a receipt, alone or in its Event, but not its status. An event may have
// nothing but its own members. When only the dates are wrong (refusal.OfDates), the decision is returned too.
func Verify(publicURL string, raw []byte, keys jws.KeyFunc, now time.Time) (Decision, error) {
	event, err := ReadEvent(raw)
	if err != nil {
		return Decision{}, err
	}
	if event != nil {
		raw = event.Credential
	}
	d, err := open(contextAt(publicURL), raw, keys)
	if err != nil {
		return Decision{}, err
	}
	if event != nil && !event.agreesWith(d) {
		return Decision{}, refusal.New(refusal.UnsignedValue, "The event says something other than its signed credential.")
	}
	return d, jws.CheckValidity(d.DecidedAt, d.ExpiresAt, now)
}

// ReadEvent returns the event that raw is, or nil if it is a receipt by itself.
func ReadEvent(raw []byte) (*Event, error) {
	var members map[string]json.RawMessage
	if strict.Unmarshal(raw, &members) != nil {
		return nil, malformed("This is not a decision event, or it has the same member twice.")
	}
	if members["eventType"] == nil && members["credential"] == nil {
		return nil, nil
	}
	var event Event
	if strict.UnmarshalKnown(raw, &event) != nil {
		return nil, refusal.New(refusal.UnsignedValue, "The event holds something that is neither signed nor part of a decision event.")
	}
	return &event, nil
}

func open(context dataintegrity.Context, raw []byte, keys jws.KeyFunc) (Decision, error) {
	signed, err := dataintegrity.Parse(raw, context)
	if err != nil {
		return Decision{}, err
	}
	// The proofs are a set, so the issuer's may come second.
	at := slices.IndexFunc(signed.Proofs, func(p dataintegrity.Proof) bool { return did.Of(p.Method()) == signed.Issuer() })
	if at < 0 {
		return Decision{}, refusal.New(refusal.OtherIssuer, "The decision has no proof by the issuer that it names.")
	}
	issuerKey, err := keys.Find(signed.Issuer(), signed.Proofs[at].Method())
	if err != nil {
		return Decision{}, err
	}
	if len(signed.Proofs) != 2 {
		return Decision{}, refusal.New(refusal.NoHolderProof, "A decision must have two proofs: the issuer's and the person's.")
	}
	byIssuer, byPerson := signed.Proofs[at], signed.Proofs[1-at]

	d, err := read(raw, context, Action(byIssuer["actionType"]))
	if err != nil {
		return Decision{}, err
	}
	if err := checkProof(signed, byIssuer, issuerKey, d); err != nil {
		return Decision{}, err
	}
	if byPerson.Method() != did.KeyID(d.Subject) {
		return Decision{}, refusal.New(refusal.HolderKey, "The decision was not signed with the key of the person it is about.")
	}
	personKey, err := did.PublicKey(d.Subject)
	if err != nil {
		return Decision{}, err
	}
	if err := checkProof(signed, byPerson, personKey, d); err != nil {
		return Decision{}, err
	}
	return d, nil
}

var errDate = malformed("A date in the decision cannot be read.")

func read(raw []byte, context dataintegrity.Context, action Action) (Decision, error) {
	var doc document
	if strict.UnmarshalKnown(raw, &doc) != nil || !slices.Equal(doc.Types, vc.Types(CredentialType)) {
		return Decision{}, malformed("The credential does not have the form of a decision.")
	}
	if !slices.Equal(doc.Context, []string{vc.ContextV2, context.URL}) {
		return Decision{}, refusal.New(refusal.UnknownContext, "The decision's context is not the one that is served here.")
	}
	d := Decision{
		ID: doc.ID, Issuer: doc.Issuer, Subject: doc.Subject.ID, Type: doc.Subject.Type,
		Action: action, Data: doc.Subject.Data, GetEndpoint: doc.GetEndpoint,
	}
	var err error
	d.DecidedAt, err = time.Parse(timeLayout, doc.ValidFrom)
	if err != nil {
		return Decision{}, errDate
	}
	if doc.ValidUntil != "" {
		d.ExpiresAt, err = time.Parse(timeLayout, doc.ValidUntil)
		if err != nil {
			return Decision{}, errDate
		}
	}
	d.Status, err = doc.Status.Entry()
	return d, err
}

func checkProof(signed *dataintegrity.Document, proof dataintegrity.Proof, key crypto.PublicKey, d Decision) error {
	if err := signed.Verify(proof, dataintegrity.Assertion, key); err != nil {
		return err
	}
	public, isEd25519 := key.(ed25519.PublicKey)
	signature, _ := did.ParseMultibase(proof["actionProof"]) // an unreadable one fails to verify
	if !isEd25519 || Action(proof["actionType"]) != d.Action ||
		!ed25519.Verify(public, actionMessage(d.ID, d.Action, proof["createdAt"]), signature) {
		return refusal.New(refusal.Signature, "The proof of the action does not match the decision.")
	}
	return nil
}

func malformed(reason message.Key) error { return refusal.New(refusal.Malformed, reason) }
