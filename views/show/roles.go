package show

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/views/ui"
)

var roleDoes = map[account.Role]message.Key{
	account.Admin:    "Manages types, people and settings, and can do everything else.",
	account.Issuer:   "Reviews requests, and grants, corrects, suspends and revokes the types in their scopes.",
	account.Auditor:  "Reads everything, and changes nothing.",
	account.Proposer: "Builds workflows, and follows their progress.",
	account.Checker:  "Scans people’s cards, and sees whether they are ready.",
	account.Improver: "Requests credentials, and takes on the work they open.",
}

// RoleDoes says what a role is for.
func RoleDoes(ctx context.Context, r account.Role) string { return ui.Say(ctx, roleDoes[r]) }

// RoleOption is a role to choose.
func RoleOption(ctx context.Context, r account.Role) ui.Option {
	return ui.Option{Value: string(r), Label: ui.Words(ctx, r.Name()), Hint: RoleDoes(ctx, r)}
}
