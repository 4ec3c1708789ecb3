package webhook

// Kind names an event that an endpoint can ask for.
type Kind string

const (
	Credential           Kind = "credential"
	GrantCreated         Kind = "grant.created"
	GrantRevoked         Kind = "grant.revoked"
	GrantExpired         Kind = "grant.expired"
	GrantSuspended       Kind = "grant.suspended"
	GrantReinstated      Kind = "grant.reinstated"
	GrantCorrected       Kind = "grant.corrected"
	GrantRestored        Kind = "grant.restored"
	RequestCreated       Kind = "request.created"
	RequestUpdated       Kind = "request.updated"
	RequestDecided       Kind = "request.decided"
	BatchCompleted       Kind = "batch.completed"
	PresentationVerified Kind = "presentation.verified"
	AccessCredential     Kind = "access_credential"
	// InvitationLink carries a bearer link, and so is sent only by SendLinks.
	InvitationLink Kind = "invitation.delivery"

	// Test is sent on demand, to any endpoint.
	Test Kind = "webhook.test"
)

// Kinds lists what an endpoint can ask for, in the order that pages show them.
var Kinds = []Kind{
	Credential, GrantCreated, GrantRevoked, GrantExpired, GrantSuspended, GrantReinstated, GrantCorrected, GrantRestored,
	RequestCreated, RequestUpdated, RequestDecided, BatchCompleted, PresentationVerified, AccessCredential, InvitationLink,
}

var kindLabels = map[Kind]string{
	Credential:           "An offer is accepted or declined",
	GrantCreated:         "A credential is granted",
	GrantRevoked:         "A credential is revoked",
	GrantExpired:         "A credential expires",
	RequestCreated:       "Someone asks for a credential",
	GrantSuspended:       "A credential is suspended",
	GrantReinstated:      "A credential's suspension ends",
	GrantCorrected:       "A credential is corrected",
	GrantRestored:        "A revoked credential is restored",
	RequestUpdated:       "A request is edited, or its issuer asks for more",
	RequestDecided:       "A request is approved, denied or withdrawn",
	BatchCompleted:       "A batch finishes",
	PresentationVerified: "A credential is presented and verified",
	AccessCredential:     "A PIN, card or pass changes",
	InvitationLink:       "An invitation is sent by webhook",
	Test:                 "A test",
}

// Label says in plain words when the event is sent.
func (k Kind) Label() string { return kindLabels[k] }
