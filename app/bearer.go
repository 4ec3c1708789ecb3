package app

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/secret"
)

// Bearer returns who an API call's token belongs to.
func (a *App) Bearer(ctx context.Context, token secret.Token) (account.Actor, error) {
	return a.Accounts.Bearer(ctx, token)
}
