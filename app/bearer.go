package app

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/secret"
)

// Bearer returns who an API call's token belongs to: one of Laurel's own, or a JWT of an organisation's provider.
func (a *App) Bearer(ctx context.Context, token secret.Token) (account.Actor, error) {
	if actor, handled, err := a.Identities.Bearer(ctx, token); handled {
		return actor, err
	}
	return a.Accounts.Bearer(ctx, token)
}
