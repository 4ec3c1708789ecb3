// Package wallet drives, for tests, a wallet that is built on third-party
// libraries and shares no code with Laurel. It runs under Node, after `npm ci`
// in this folder, and refuses every address but loopback.
//
// A refusal by the wallet, or by the server it spoke to, is returned as an
// *Error. Failing to run the wallet at all ends the test.
package wallet

import (
	"encoding/json"
	"net/http"
	"testing"
)

// Error is the wallet's reason for giving up.
type Error struct {
	Message string `json:"message"`
	Code    string `json:"code"` // The server's OAuth error, such as invalid_grant, if it sent one.
}

func (e *Error) Error() string { return "wallet: " + e.Message }

// The values of Result.Status and Decision.Status.
const (
	Valid     = "valid"
	Revoked   = "revoked"
	Suspended = "suspended"
)

// Options says how to claim. The zero value suits most tests.
type Options struct {
	TxCode    string `json:"txCode,omitempty"`
	Notify    string `json:"notify,omitempty"`  // credential_accepted, credential_deleted or credential_failure
	Algorithm string `json:"alg,omitempty"`     // ES256 (the default) or EdDSA
	Binding   string `json:"binding,omitempty"` // jwk, did:jwk or did:key; by default jwk for SD-JWT, else did:jwk
}

// Result is a credential in the wallet, verified.
type Result struct {
	Version       string                     `json:"version"` // 1.0, draft13 or draft11
	Format        string                     `json:"format"`
	Issuer        string                     `json:"issuer"`
	Types         []string                   `json:"types"`
	Claims        map[string]json.RawMessage `json:"claims"` // The SD-JWT's whole payload, or credentialSubject.
	Status        string                     `json:"status"`
	StatusChecked bool                       `json:"statusChecked"` // False if the credential names no list.
	Credential    json.RawMessage            `json:"credential"`    // A JSON string, or for ldp_vc an object.
	Holder        Holder                     `json:"holder"`
}

// Holder is the key that a credential is bound to.
type Holder struct {
	Algorithm  string          `json:"alg"`
	DID        string          `json:"did"`
	KeyID      string          `json:"kid"`
	PublicJWK  json.RawMessage `json:"publicJwk"`
	PrivateJWK json.RawMessage `json:"privateJwk"`
}

// Text returns the credential as a person would paste it.
func (r Result) Text() string {
	var compact string
	if json.Unmarshal(r.Credential, &compact) != nil {
		return string(r.Credential)
	}
	return compact
}

// Claim collects the credential of an openid-credential-offer:// URI with a new
// key, in whichever version the issuer speaks, and verifies it and its status.
func Claim(t testing.TB, offerURI string, options Options) (Result, error) {
	t.Helper()
	return run[Result](t, "claim", struct {
		Options
		OfferURI string `json:"offerUri"`
	}{options, offerURI})
}

// Check verifies a credential again, fetching its keys and status afresh.
func Check(t testing.TB, saved Result) (Result, error) {
	t.Helper()
	return run[Result](t, "check", saved)
}

// Fault is a way for the holder to misbehave.
type Fault string

const (
	Honest             Fault = ""
	OtherAudience      Fault = "other-audience"
	OtherNonce         Fault = "other-nonce"
	WrongHolderKey     Fault = "wrong-holder-key"
	AlteredDisclosure  Fault = "altered-disclosure"  // In the W3C formats, an altered claim.
	RepeatedDisclosure Fault = "repeated-disclosure" // SD-JWT only.
	OmitClaim          Fault = "omit-claim"          // SD-JWT only.
	IgnoreQuery        Fault = "ignore-query"        // Sends the whole credential, whether or not it matches.
	Replay             Fault = "replay"              // Sends an accepted response again.
)

// Answer is what the verifier said to a presentation, or to its replay.
type Answer struct {
	Status  int             `json:"status"`
	Body    string          `json:"body"`
	VPToken json.RawMessage `json:"vpToken"` // What was sent.
}

// Present answers an openid4vp:// request. It will present an expired or
// revoked credential, and a verifier's refusal is an Answer, not an error.
func Present(t testing.TB, requestURI string, saved Result, fault Fault) (Answer, error) {
	t.Helper()
	return run[Answer](t, "present", struct {
		RequestURI string `json:"requestUri"`
		Saved      Result `json:"saved"`
		Fault      Fault  `json:"fault"`
	}{requestURI, saved, fault})
}

// Decision is a verified decision event.
type Decision struct {
	Issuer        string `json:"issuer"`
	Subject       string `json:"subject"`
	Action        string `json:"action"`
	Status        string `json:"status"`
	StatusChecked bool   `json:"statusChecked"`
}

// VerifyDecision checks both proofs, both action proofs, the hashes and the
// status of a decision event, or of its credential alone. The error says "the
// issuer's proof fails", "the person's proof fails", or both.
func VerifyDecision(t testing.TB, event []byte) (Decision, error) {
	t.Helper()
	return run[Decision](t, "verify-decision", json.RawMessage(event))
}

// Badge is what @digitalcredentials/verifier-core says of an Open Badge.
type Badge struct {
	Steps       map[string]bool `json:"steps"` // valid_signature, revocation_status, expiration and registered_issuer
	SchemaValid bool            `json:"schemaValid"`
	Details     string          `json:"details"`
}

// VerifyBadge checks a badge, and holds it to the JSON schema if one is given.
func VerifyBadge(t testing.TB, badge, schema []byte) (Badge, error) {
	t.Helper()
	return run[Badge](t, "verify-badge", struct {
		Badge  json.RawMessage `json:"badge"`
		Schema json.RawMessage `json:"schema,omitempty"`
	}{badge, schema})
}

// WebhookKeys are what the receiver of an encrypted webhook was given.
type WebhookKeys struct {
	Secret        string `json:"secret"`        // Base64.
	Salt          string `json:"salt"`          // Used as text.
	SigningSecret string `json:"signingSecret"` // Used as text.
}

// OpenWebhook checks the signature of an encrypted webhook and returns its event.
func OpenWebhook(t testing.TB, header http.Header, body []byte, keys WebhookKeys) ([]byte, error) {
	t.Helper()
	event, err := run[string](t, "open-webhook", struct {
		WebhookKeys
		Body      string `json:"body"`
		Timestamp string `json:"timestamp"`
		Signature string `json:"signature"`
	}{keys, string(body), header.Get("X-Timestamp"), header.Get("X-Signature")})
	return []byte(event), err
}
