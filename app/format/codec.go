package format

import (
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Codec is all that differs from one credential format to another.
type Codec interface {
	Traits() Traits

	// TypeName picks the name by which credentials of this format give their type.
	TypeName(TypeNames) string
	// CheckClaimName and CheckClaimValue refuse what the format cannot sign in full.
	CheckClaimName(name string) error
	CheckClaimValue(name string, value json.RawMessage) error

	// Issue signs a credential, and returns it as it stands in a credential response.
	Issue(signer jws.Signer, c Content) (json.RawMessage, error)
	// SignStatusList signs the kind of list that this format's credentials point to.
	SignStatusList(signer jws.Signer, s statusbits.Snapshot) ([]byte, error)

	// Recognises reports whether a credential or presentation has this format's shape. No two codecs recognise the same text.
	Recognises(raw []byte) bool
	// Verify checks the signature and the dates. When only the dates are wrong (refusal.OfDates), the credential is returned too.
	Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error)
	// VerifyPresentation is Verify, and also checks that the holder made the presentation in answer to challenge.
	VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error)

	// TypeValues lists the ways in which a query may spell a type.
	TypeValues(typeName string) [][]string
	// Document rebuilds the part of a credential that a query's paths can point into.
	Document(c Credential) map[string]any
}

// Typing is how metadata and queries state a credential's type.
type Typing string

const (
	ByVCT      Typing = "vct"
	ByW3CTypes Typing = "w3c_types"
)

// Traits are the facts about a format that metadata, queries and pages state.
type Traits struct {
	Name        Format
	Label, Hint message.Key // for an admin who chooses

	DraftName    string // in drafts 11 and 13 of OpenID4VCI
	AfterDraft11 bool   // wallets of draft 11 do not know it

	Typing              Typing
	Context             []string // of JSON-LD, if wallets need it
	ClaimsPath          []string // from the credential's root to its claims
	SelectiveDisclosure bool

	KeyAlgorithm        string // of the organisation's key that signs it and its status lists
	SigningAlgorithms   []string
	BindingMethods      []string
	PresentationSupport json.RawMessage // its entry in a verifier's vp_formats_supported
	StatusListMediaType string
	Suspendable         bool // its status list can say suspended, and valid again. Suspending revokes the copies of other formats
}

// TypeNames is what each kind of credential calls one type.
type TypeNames struct {
	VCT string
	W3C string // the type after VerifiableCredential
}

// W3CTypes is the whole type member of a W3C credential.
func (n TypeNames) W3CTypes() []string { return vc.Types(n.W3C) }

// Content is what a credential is to say. A format leaves out what it has no place for.
type Content struct {
	ID         string // a URI
	Issuer     string
	Type       TypeNames
	ExtraTypes []string
	Names      []string
	HolderKey  jws.JWK
	HolderDID  string
	Claims     map[string]json.RawMessage
	IssuedAt   time.Time
	ExpiresAt  time.Time // zero for never
	Status     statusbits.Entry
	ForDraft   bool // the wallet speaks a draft of OpenID4VCI
}

// Credential is a verified credential of any format. Its status has not been read.
type Credential struct {
	Format    Format
	ID        string // empty for an SD-JWT
	Issuer    string
	Type      string
	Holder    string // a DID; for an SD-JWT, the did:jwk of its key
	Claims    map[string]json.RawMessage
	IssuedAt  time.Time
	ExpiresAt time.Time
	Status    statusbits.Entry
}

// decodedClaims returns the claims as plain values, in a new map.
func (c Credential) decodedClaims() map[string]any {
	claims := make(map[string]any, len(c.Claims)+2)
	for name, raw := range c.Claims {
		var value any
		if json.Unmarshal(raw, &value) == nil {
			claims[name] = value
		}
	}
	return claims
}
