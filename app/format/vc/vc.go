// Package vc issues and verifies W3C Verifiable Credentials in two formats,
// jwt_vc_json (VC 1.1) and ldp_vc (VC 2.0 with a Data Integrity proof), with
// their Bitstring Status Lists and their presentations.
package vc

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// The first context of a jwt_vc_json and of an ldp_vc credential.
const (
	ContextV1 = "https://www.w3.org/2018/credentials/v1"
	ContextV2 = dataintegrity.CredentialsV2
)

// BaseType comes first among the types of every credential.
const BaseType = "VerifiableCredential"

// Credential is the content of a credential in either format.
type Credential struct {
	ID         string // A URI, such as urn:uuid:…; optional.
	Issuer     string
	Type       string   // The one after BaseType.
	ExtraTypes []string // Those after Type, which say nothing of what the holder is qualified for.
	Names      []string
	Subject    string // The holder's DID.
	Claims     map[string]json.RawMessage
	IssuedAt   time.Time        // Issuing dates it slightly back.
	ExpiresAt  time.Time        // Zero for never.
	Status     statusbits.Entry // Zero for none.
}

// Types returns the type member of a credential of the given type.
func Types(credentialType string) []string { return []string{BaseType, credentialType} }

// document is a credential in either version of the data model.
type document struct {
	Context        []any                      `json:"@context"`
	ID             string                     `json:"id,omitempty"`
	Types          []string                   `json:"type"`
	Names          names                      `json:"name,omitempty"`
	Issuer         string                     `json:"issuer"`
	IssuanceDate   time.Time                  `json:"issuanceDate,omitzero"`
	ExpirationDate time.Time                  `json:"expirationDate,omitzero"`
	ValidFrom      time.Time                  `json:"validFrom,omitzero"`
	ValidUntil     time.Time                  `json:"validUntil,omitzero"`
	Subject        map[string]json.RawMessage `json:"credentialSubject"`
	Status         Status                     `json:"credentialStatus,omitzero"`
	Proof          dataintegrity.Proof        `json:"proof,omitempty"`
}

// names is a credential's name: a string when there is one, and otherwise an array.
type names []string

// MarshalJSON implements json.Marshaler.
func (n names) MarshalJSON() ([]byte, error) {
	if len(n) == 1 {
		return text(n[0]), nil
	}
	return json.Marshal([]string(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *names) UnmarshalJSON(raw []byte) error {
	if raw[0] != '"' {
		return json.Unmarshal(raw, (*[]string)(n))
	}
	*n = names{""}
	return json.Unmarshal(raw, &(*n)[0])
}

func newDocument(c Credential) (document, error) {
	if err := CheckType(c.Type); err != nil {
		return document{}, err
	}
	for _, extra := range c.ExtraTypes {
		if err := CheckExtraType(extra); err != nil {
			return document{}, err
		}
	}
	if !dataintegrity.IsIRI(c.Subject) {
		return document{}, fault.Invalid("The credential's subject must be a DID.")
	}
	subject := map[string]json.RawMessage{"id": text(c.Subject)}
	for _, name := range slices.Sorted(maps.Keys(c.Claims)) {
		if err := CheckClaimName(name); err != nil {
			return document{}, err
		}
		subject[name] = c.Claims[name]
	}
	return document{
		ID: c.ID, Types: append(Types(c.Type), c.ExtraTypes...), Names: c.Names, Issuer: c.Issuer, Subject: subject, Status: NewStatus(c.Status),
	}, nil
}

// credential reads a document whose signature is good.
func (d document) credential(from, until time.Time) (Credential, error) {
	unfit := func(extra string) bool { return CheckExtraType(extra) != nil }
	if len(d.Types) < 2 || d.Types[0] != BaseType || CheckType(d.Types[1]) != nil || slices.ContainsFunc(d.Types[2:], unfit) {
		return Credential{}, refusal.New(refusal.WrongType, "This is not a credential about a person.")
	}
	c := Credential{ID: d.ID, Issuer: d.Issuer, Type: d.Types[1], Names: d.Names, Claims: maps.Clone(d.Subject), IssuedAt: from, ExpiresAt: until}
	c.ExtraTypes = append(c.ExtraTypes, d.Types[2:]...)
	if json.Unmarshal(d.Subject["id"], &c.Subject) != nil {
		return Credential{}, malformed("The credential does not name its holder.")
	}
	delete(c.Claims, "id")
	var err error
	c.Status, err = d.Status.Entry()
	if err != nil {
		return Credential{}, err
	}
	return c, nil
}

// Status is a credential's credentialStatus.
type Status struct {
	ID      string `json:"id"`
	Type    string `json:"type"`
	Purpose string `json:"statusPurpose"`
	Index   string `json:"statusListIndex"`
	List    string `json:"statusListCredential"`
}

const (
	entryType  = "BitstringStatusListEntry"
	revocation = "revocation"
)

// NewStatus encodes a place in a revocation list; the zero entry gives the zero Status.
func NewStatus(entry statusbits.Entry) Status {
	if entry.URI == "" {
		return Status{}
	}
	index := strconv.Itoa(entry.Index)
	return Status{ID: entry.URI + "#" + index, Type: entryType, Purpose: revocation, Index: index, List: entry.URI}
}

var errStatusEntry = malformed("The credential's status entry cannot be read.")

// Entry is the inverse of NewStatus.
func (s Status) Entry() (statusbits.Entry, error) {
	if s == (Status{}) {
		return statusbits.Entry{}, nil
	}
	index, err := strconv.Atoi(s.Index)
	if err != nil {
		return statusbits.Entry{}, errStatusEntry
	}
	if index < 0 || s.Type != entryType || s.Purpose != revocation || s.List == "" {
		return statusbits.Entry{}, errStatusEntry
	}
	return statusbits.Entry{URI: s.List, Index: index}, nil
}

func seconds(t time.Time) time.Time { return t.UTC().Truncate(time.Second) }

func backdated(t time.Time) time.Time { return seconds(t.Add(-jws.Backdate)) }

func text(s string) json.RawMessage {
	encoded, _ := json.Marshal(s) // Strings always encode.
	return encoded
}

func malformed(reason message.Key) error { return refusal.New(refusal.Malformed, reason) }
