package receipt

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/laurel-portal/laurel/app/format/jws"
)

// EventType is the eventType of every Event.
const EventType = "credential"

// Event is the payload of the webhook. Only its credential, the receipt, is signed.
type Event struct {
	EventType    string          `json:"eventType"`
	RequestID    string          `json:"requestId"`
	InternalID   string          `json:"internalId,omitempty"`
	IssuerDID    string          `json:"issuerDid"`
	User         User            `json:"user"`
	DecisionDate string          `json:"decisionDate"`
	Action       Action          `json:"action"`
	Credential   json.RawMessage `json:"credential"`
}

// User is the person who decided.
type User struct {
	Contact    string `json:"contact"`
	DID        string `json:"did"`
	InternalID string `json:"internalId,omitempty"`
}

// NewEvent wraps what Sign returned. The caller adds what the credential does
// not say: RequestID, InternalID, and the user's Contact and InternalID.
func NewEvent(credential json.RawMessage) (Event, error) {
	var doc document
	if err := json.Unmarshal(credential, &doc); err != nil {
		return Event{}, fmt.Errorf("read the receipt: %w", err)
	}
	if len(doc.Proofs) == 0 {
		return Event{}, malformed("The decision is not signed.")
	}
	return Event{
		EventType: EventType, IssuerDID: doc.Issuer, User: User{DID: doc.Subject.ID},
		DecisionDate: doc.ValidFrom, Action: Action(doc.Proofs[0]["actionType"]), Credential: credential,
	}, nil
}

// Is reports whether raw claims to be a receipt, or the Event around one.
func Is(raw []byte) bool {
	var outline struct {
		EventType string          `json:"eventType"`
		Types     jws.Strings     `json:"type"`
		Proof     json.RawMessage `json:"proof"`
	}
	if json.Unmarshal(raw, &outline) != nil { // this only picks the reader, which is strict
		return false
	}
	// An admin may give a wallet credential the same type, but it has one proof.
	return outline.EventType == EventType || (slices.Contains(outline.Types, CredentialType) && TypeOf(outline.Proof) == Array)
}

func (e Event) agreesWith(d Decision) bool {
	return e.EventType == EventType && e.Action == d.Action && e.IssuerDID == d.Issuer &&
		e.User.DID == d.Subject && e.DecisionDate == timestamp(d.DecidedAt)
}

// setUnsigned fills in what the credential does not say.
func (e *Event) setUnsigned(r record) {
	e.RequestID = string(r.Offer)
	e.InternalID = r.OfferInternalID
	e.User.Contact = r.Contact
	e.User.InternalID = r.ExternalID
}
