// Package openbadge signs and checks Open Badges 3.0, and bakes them into PNG files.
package openbadge

import (
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
	"github.com/laurel-portal/laurel/app/format/vc"
)

// ContextURL follows that of VC 2.0 in every badge.
const ContextURL = "https://purl.imsglobal.org/spec/ob/v3p0/context-3.0.3.json"

//go:embed context/context-3.0.3.json
var contextDocument []byte

var (
	ownContext = dataintegrity.Context{URL: ContextURL, Document: contextDocument}
	contexts   = []string{vc.ContextV2, ContextURL}
	types      = vc.Types("OpenBadgeCredential")
)

// Badge is an OpenBadgeCredential, with the members that Laurel uses. Sign fills in its contexts and types.
type Badge struct {
	Context     []string            `json:"@context"`
	ID          string              `json:"id"`
	Type        []string            `json:"type"`
	Name        string              `json:"name"`
	Issuer      Profile             `json:"issuer"`
	AwardedDate time.Time           `json:"awardedDate"`
	ValidFrom   time.Time           `json:"validFrom"`
	ValidUntil  time.Time           `json:"validUntil,omitzero"`
	Subject     Subject             `json:"credentialSubject"`
	Status      vc.Status           `json:"credentialStatus"`
	Proof       dataintegrity.Proof `json:"proof,omitempty"`
}

// Profile is an issuer or an awarding body.
type Profile struct {
	ID    string   `json:"id"`
	Type  []string `json:"type"`
	Name  string   `json:"name"`
	URL   string   `json:"url,omitzero"`
	Image *Image   `json:"image,omitzero"`
}

// Subject is the holder, with what they achieved. It needs an ID or an Identifier.
type Subject struct {
	ID            string      `json:"id,omitzero"`
	Type          []string    `json:"type"`
	Identifier    []Identity  `json:"identifier,omitempty"`
	LicenseNumber string      `json:"licenseNumber,omitzero"`
	Source        *Profile    `json:"source,omitzero"`
	Achievement   Achievement `json:"achievement"`
}

// Achievement is a credential type.
type Achievement struct {
	ID          string   `json:"id"`
	Type        []string `json:"type"`
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Criteria    Criteria `json:"criteria"`
	Image       *Image   `json:"image,omitzero"`
}

// Criteria say how an achievement is earned.
type Criteria struct {
	Narrative string `json:"narrative"`
}

// Image is a picture, by its URL.
type Image struct {
	ID   string `json:"id"`
	Type string `json:"type"`
}

// ImageAt is nil for no URL.
func ImageAt(url string) *Image {
	if url == "" {
		return nil
	}
	return &Image{ID: url, Type: "Image"}
}

// Identity is one thing by which a holder is known.
type Identity struct {
	Type   string `json:"type"`
	Kind   string `json:"identityType"`
	Hashed bool   `json:"hashed"`
	Value  string `json:"identityHash"`
	Salt   string `json:"salt,omitzero"`
}

// Named is a holder's name, in the clear.
func Named(name string) Identity { return Identity{Type: "IdentityObject", Kind: "name", Value: name} }

// Addressed lets someone who knows an email address confirm it.
func Addressed(email, salt string) Identity {
	hash := fmt.Sprintf("sha256$%x", sha256.Sum256([]byte(strings.ToLower(email)+salt)))
	return Identity{Type: "IdentityObject", Kind: "emailAddress", Hashed: true, Value: hash, Salt: salt}
}

// HolderName is "" for a badge that has none.
func (b Badge) HolderName() string {
	for _, identity := range b.Subject.Identifier {
		if identity == Named(identity.Value) {
			return identity.Value
		}
	}
	return ""
}

// Sign gives a badge an eddsa-rdfc-2022 proof, given an Ed25519 signer.
func Sign(signer jws.Signer, b Badge) (json.RawMessage, error) {
	b.Context, b.Type, b.Issuer.Type = contexts, types, []string{"Profile"}
	b.Subject.Type, b.Subject.Achievement.Type = []string{"AchievementSubject"}, []string{"Achievement"}
	if source := b.Subject.Source; source != nil {
		b.Subject.Source = &Profile{ID: source.ID, Type: b.Issuer.Type, Name: source.Name}
	}
	for _, moment := range []*time.Time{&b.AwardedDate, &b.ValidFrom, &b.ValidUntil} {
		*moment = moment.UTC().Truncate(time.Second)
	}
	unsigned, err := dataintegrity.New(b, ownContext)
	if err != nil {
		return nil, err
	}
	b.Proof, err = unsigned.Sign(signer, dataintegrity.Assertion, dataintegrity.Proof{"created": b.ValidFrom.Format(time.RFC3339)})
	if err != nil {
		return nil, err
	}
	return json.MarshalIndent(b, "", "  ")
}

// Is reports whether some JSON names the context of badges. It only picks the reader.
func Is(raw []byte) bool {
	var outline struct {
		Context []string `json:"@context"`
	}
	return json.Unmarshal(raw, &outline) == nil && slices.Contains(outline.Context, ContextURL)
}

// Verify checks a badge's proof and dates, but not its status. When only the dates are wrong (refusal.OfDates), the badge is returned too.
func Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Badge, error) {
	signed, err := dataintegrity.Parse(raw, ownContext)
	if err != nil {
		return Badge{}, err
	}
	if len(signed.Proofs) == 0 {
		return Badge{}, refusal.New(refusal.Signature, "The credential is not signed.")
	}
	if err := signed.VerifyIssuer(signed.Proofs[0], signed.Issuer(), keys); err != nil {
		return Badge{}, err
	}
	// The proof covers the meaning of terms, which only these contexts tie to their spelling.
	var b Badge
	if strict.UnmarshalKnown(raw, &b) != nil || !slices.Equal(b.Context, contexts) || !slices.Equal(b.Type, types) {
		return Badge{}, refusal.New(refusal.Malformed, "The credential does not have the form that it was issued in.")
	}
	return b, jws.CheckValidity(b.ValidFrom, b.ValidUntil, now)
}
