package invitation

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/presentation"
)

// Request is a new request for a presentation.
type Request struct {
	ID  string
	URI string // openid4vp://…
}

// TypeAsked does once for a batch what Bind does for each item with a DCQL query.
func (s *Service) TypeAsked(ctx context.Context, by account.Actor, query json.RawMessage) (grant.Type, error) {
	return s.typeAsked(ctx, s.DB, by.Org, query)
}

// typeAsked refuses a DCQL query that no credential of ours could answer. The type, which decides who may
// mint and see the invitation, is zero if the query asks for several.
func (s *Service) typeAsked(ctx context.Context, q bun.IDB, org account.Org, query json.RawMessage) (grant.Type, error) {
	plan, err := s.with.Verifier.Plan(ctx, q, org, presentation.Asking{Query: query})
	if err != nil {
		return grant.Type{}, err
	}
	if plan.Type() == "" {
		return grant.Type{}, nil
	}
	return plan.Types[0], nil
}

func (s *Service) planQuery(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) (err error) {
	if item.Action == PresentCredential && item.Details.hasQuery() {
		item.Type, err = s.typeAsked(ctx, tx, by.Org, item.Details.Query)
	}
	return err
}

// request starts the check that a wallet answers.
func (s *Service) request(ctx context.Context, tx bun.Tx, i Invitation) (Request, error) {
	asking := presentation.Asking{Type: i.TypeID, Invitation: i.ID}
	if i.Details != nil {
		asking.Claims, asking.Query = i.Details.Ask, i.Details.Query
	}
	if err := s.with.Verifier.KeepNewest(ctx, tx, i.ID, i.maxOpenVisits()-1); err != nil {
		return Request{}, err
	}
	started, err := s.with.Verifier.Start(ctx, tx, i.byRecipient(), asking)
	return Request{ID: string(started.ID), URI: started.URI}, err
}

// UseForPresentation spends the invitations that verified presentations answer. It undoes a presentation whose
// invitation can no longer be used, or was for someone else.
func (s *Service) UseForPresentation(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if e.Invitation == "" {
			continue
		}
		r := Redemption{Invitation: Invitation{ID: e.Invitation}}
		if err := s.lock(ctx, tx, &r.Invitation); err != nil {
			return err
		}
		if ended := r.Refusal(); ended != nil {
			return refusal.New(presentation.CodeEnded, "%s", ended)
		}
		if err := s.requireRecipient(ctx, tx, r.Invitation, e.Person); err != nil {
			return err
		}
		if err := s.use(ctx, tx, &r.Invitation, Outcome{Type: "presentation", ID: e.Subject}); err != nil {
			return err
		}
	}
	return nil
}

// requireRecipient refuses a holder other than the one whom an invitation asked. A multi-use one asks anybody,
// and so does one that has neither an email address nor an offer to know its recipient by.
func (s *Service) requireRecipient(ctx context.Context, tx bun.Tx, i Invitation, holder id.Person) error {
	asked := offer.Addressee{Email: i.Email, Name: i.RecipientName}
	offerID, isID := id.Parse[id.Offer](i.Target)
	if asked.Email == "" && i.Scope == ScopeOffer && isID {
		o, err := s.offers.Load(ctx, tx, offerID)
		if err != nil && !fault.Is(err, fault.KindNotFound) {
			return err
		}
		asked = o.Addressee()
	}
	if i.Shared() || (asked.Person == "" && asked.Email == "") {
		return nil
	}
	same, err := asked.Is(ctx, tx, i.Org, holder)
	if err != nil {
		return err
	}
	if !same {
		return refusal.New(presentation.CodeWrongHolder, "This credential belongs to someone other than the person who was asked to show one.")
	}
	return nil
}
