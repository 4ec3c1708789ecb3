package webhook

// Kind names an event that an endpoint can ask for.
type Kind string

const (
	Credential           Kind = "credential"
	GrantCreated         Kind = "grant.created"
	GrantRevoked         Kind = "grant.revoked"
	GrantExpired         Kind = "grant.expired"
	RequestCreated       Kind = "request.created"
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
	Credential, GrantCreated, GrantRevoked, GrantExpired, RequestCreated, RequestDecided,
	BatchCompleted, PresentationVerified, AccessCredential, InvitationLink,
}

var kindLabels = map[Kind]string{
	Credential:           "An offer is accepted or declined",
	GrantCreated:         "A credential is granted",
	GrantRevoked:         "A credential is revoked",
	GrantExpired:         "A credential expires",
	RequestCreated:       "Someone asks for a credential",
	RequestDecided:       "A request is approved or denied",
	BatchCompleted:       "A batch finishes",
	PresentationVerified: "A credential is presented and verified",
	AccessCredential:     "A PIN, card or pass changes",
	InvitationLink:       "An invitation is sent by webhook",
	Test:                 "A test",
}

// Label says in plain words when the event is sent.
func (k Kind) Label() string { return kindLabels[k] }
