// Package presenting carries out the invitation action credential.verification with the OpenID4VP verifier.
package presenting

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/presentation"
)

type verifier struct {
	*presentation.Service
	invitations *invitation.Service
}

// Connect moves invitations along as wallets answer them, and returns the verifier for them to use.
func Connect(invitations *invitation.Service, presentations *presentation.Service) invitation.Verifier {
	v := verifier{presentations, invitations}
	v.Events.Follow(invitations.WalletStarted, presentation.RequestRead)
	v.Events.Follow(v.verified, presentation.Verified)
	return v
}

func (v verifier) TypeAsked(ctx context.Context, q bun.IDB, org account.Org, query json.RawMessage) (credential.Type, error) {
	plan, err := v.Plan(ctx, q, org, presentation.Asking{Query: query})
	if err != nil || plan.Type() == "" {
		return credential.Type{}, err
	}
	return plan.Types[0], nil
}

func (v verifier) Start(ctx context.Context, tx bun.Tx, source event.Source, i invitation.Invitation) (invitation.Request, error) {
	asking := presentation.Asking{Type: i.TypeID, Invitation: i.ID}
	if i.Details != nil {
		asking.Claims, asking.Query = i.Details.Ask, i.Details.Query
	}
	started, err := v.Service.Start(ctx, tx, source, asking)
	return invitation.Request{ID: string(started.ID), URI: started.URI}, err
}

func (v verifier) verified(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if e.Invitation == "" {
			continue
		}
		err := v.invitations.Presented(ctx, tx, e.Invitation, e.Subject)
		if ended := fault.As(err); ended != nil {
			return refusal.New(presentation.CodeEnded, "%s", ended.Message)
		} else if err != nil {
			return err
		}
	}
	return nil
}
