package show

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/ui"
)

// RoleDoes says what each role is for.
var RoleDoes = map[account.Role]string{
	account.Admin:    "Manages types, people and settings, and can do everything else.",
	account.Issuer:   "Reviews requests, and grants and revokes the types in their scopes.",
	account.Auditor:  "Reads everything, and changes nothing.",
	account.Proposer: "Builds workflows, and follows their progress.",
	account.Improver: "Requests credentials, and takes on the work they open.",
}

// RoleOption is a role to choose.
func RoleOption(r account.Role) ui.Option {
	return ui.Option{Value: string(r), Label: r.Label(), Hint: RoleDoes[r]}
}
