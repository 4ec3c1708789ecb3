package account

import "github.com/laurel-portal/laurel/app/platform/message"

// Role is what a person may do in their organisation.
type Role string

const (
	Admin    Role = "admin"
	Issuer   Role = "issuer"
	Auditor  Role = "auditor"
	Proposer Role = "proposer"
	Checker  Role = "checker"
	Improver Role = "improver"
)

// Roles lists every role, in the order that pages show them.
var Roles = []Role{Admin, Issuer, Auditor, Proposer, Checker, Improver}

// Name is the role's name as a label.
func (r Role) Name() message.Message { return message.New(roleWordings[r].name) }

// Label is Name in English, for staff pages.
func (r Role) Label() string { return r.Name().String() }

// WithArticle is "an issuer" or "a proposer", for staff pages.
func (r Role) WithArticle() string {
	if r == Proposer || r == Checker {
		return "a " + string(r)
	}
	return "an " + string(r)
}

// roleWording is every sentence that names a role. Only the RequestableRoles have those about requests.
type roleWording struct {
	name, needed                    message.Key
	held, asked, approved, rejected message.Key
}

var roleWordings = map[Role]roleWording{
	Admin:   {name: "Admin", needed: "You need to be an admin to do this."},
	Auditor: {name: "Auditor", needed: "You need to be an auditor to do this."},
	Checker: {name: "Checker", needed: "You need to be a checker to do this."},
	Issuer: {
		name:     "Issuer",
		needed:   "You need to be an issuer to do this.",
		held:     "You are already an issuer.",
		asked:    "%s asks to be an issuer",
		approved: "You are now an issuer at %s",
		rejected: "Your request to be an issuer was not approved",
	},
	Proposer: {
		name:     "Proposer",
		needed:   "You need to be a proposer to do this.",
		held:     "You are already a proposer.",
		asked:    "%s asks to be a proposer",
		approved: "You are now a proposer at %s",
		rejected: "Your request to be a proposer was not approved",
	},
	Improver: {
		name:     "Improver",
		needed:   "You need to be an improver to do this.",
		held:     "You are already an improver.",
		asked:    "%s asks to be an improver",
		approved: "You are now an improver at %s",
		rejected: "Your request to be an improver was not approved",
	},
}
