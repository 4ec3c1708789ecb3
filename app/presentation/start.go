package presentation

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	tokenPurpose secret.Purpose = "presentation-request"
	noncePurpose secret.Purpose = "presentation-nonce"
)

// Asking is what a wallet is asked for: a type with some of its claims, or else a DCQL query.
type Asking struct {
	Type   id.Type
	Claims []string        // by name; with none, the holder proves only that they hold it
	Query  json.RawMessage // if given, Type and Claims are not read

	Invitation id.Invitation // optional; the check's events carry it
}

// Plan is an Asking that has been checked.
type Plan struct {
	Query dcql.Query
	Types []grant.Type // those of the organisation that could answer it; never empty
}

// Plan refuses an Asking that none of the organisation's credentials could answer. Call it when an invitation is made.
func (s *Service) Plan(ctx context.Context, q bun.IDB, org account.Org, in Asking) (Plan, error) {
	if len(in.Query) > 0 && string(in.Query) != "null" {
		return s.planQuery(ctx, q, org, in.Query)
	}
	if in.Type == "" {
		return Plan{}, fault.Field("type", "Choose the type of credential to ask for.")
	}
	t, err := grant.LoadType(ctx, q, org.ID, in.Type)
	if err != nil {
		return Plan{}, err
	}
	for _, name := range in.Claims {
		if _, defined := t.Signed().Find(name); !defined {
			return Plan{}, fault.Field("claims", "%s has no claim named %.64q.", t.Label, name)
		}
	}
	query := dcql.New(t.Format, s.verifier.TypeName(org, t, t.Format), in.Claims)
	return Plan{Query: query, Types: []grant.Type{t}}, nil
}

func (s *Service) planQuery(ctx context.Context, q bun.IDB, org account.Org, raw json.RawMessage) (p Plan, err error) {
	p.Query, err = dcql.Parse(raw)
	if err != nil {
		return p, err
	}
	p.Types, err = grant.LoadTypes(ctx, q, org.ID)
	if err != nil {
		return p, err
	}
	p.Types = slices.DeleteFunc(p.Types, func(t grant.Type) bool {
		allows := func(c dcql.Credential) bool { return c.Allows(s.verifier.TypeName(org, t, c.Format)) }
		return !slices.ContainsFunc(p.Query.Credentials, allows)
	})
	if len(p.Types) == 0 {
		return p, fault.Invalid("The query asks for no type that %s issues, and only its own credentials can be verified.", org.Name)
	}
	return p, nil
}

// Type is the one type that the plan asks for, or "" if there are several.
func (p Plan) Type() id.Type {
	if len(p.Types) != 1 {
		return ""
	}
	return p.Types[0].ID
}

// RequireIssuer refuses an actor who may not ask for it. Only an admin can ask for several types at once.
func (p Plan) RequireIssuer(by account.Actor) error {
	if p.Type() == "" {
		return by.Require(account.Admin)
	}
	return p.Types[0].RequireIssuer(by)
}

// Started is a new check, and how a wallet reaches it.
type Started struct {
	Check
	URI string // openid4vp://, by reference
}

// Start makes a check in the caller's transaction. The caller has authorised it.
func (s *Service) Start(ctx context.Context, tx bun.Tx, source event.Source, in Asking) (Started, error) {
	org, err := account.LoadOrg(ctx, tx, source.Org)
	if err != nil {
		return Started{}, err
	}
	plan, err := s.Plan(ctx, tx, org, in)
	if err != nil {
		return Started{}, err
	}
	now := s.Now()
	c := Check{
		ID: id.New[CheckID](), OrgID: org.ID, Org: org, TypeID: plan.Type(), Invitation: in.Invitation, Query: plan.Query,
		Status: Waiting, Open: true, CreatedByID: source.Actor, CreatedAt: now, ExpiresAt: now.Add(Life),
	}
	if c.TypeID != "" {
		c.Type = plan.Types[0]
	}
	if _, err := tx.NewInsert().Model(&c).Returning("NULL").Exec(ctx); err != nil {
		return Started{}, fmt.Errorf("store the check: %w", err)
	}
	started := Started{Check: c, URI: s.URI(c)}
	// An invitation starts a check at each visit, but its timeline shows only the first.
	repeated, err := event.Happened(ctx, tx, c.Invitation, Requested)
	if err != nil {
		return Started{}, err
	}
	if repeated {
		return started, nil
	}
	return started, s.Events.Record(ctx, tx, source, c.event(Requested))
}

// Ask is Start for a member of staff who has the holder in front of them.
func (s *Service) Ask(ctx context.Context, by account.Actor, in Asking) (Started, error) {
	plan, err := s.Plan(ctx, s.DB, by.Org, in)
	if err != nil {
		return Started{}, err
	}
	// A checker learns only what a card would tell them: who holds a type, and that it counts.
	asChecker := by.Holds(account.Checker) && in.Type != "" && plan.Type() == in.Type && len(in.Claims) == 0 && len(in.Query) == 0
	if err := plan.RequireIssuer(by); err != nil && !asChecker {
		return Started{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Started, error) { return s.Start(ctx, tx, by.Source(), in) })
}

// URI opens a check in a wallet. Whoever has it can answer, so it is not for auditors.
func (s *Service) URI(c Check) string {
	return "openid4vp://?" + url.Values{"client_id": {s.clientID(c.Org)}, "request_uri": {s.requestURI(c)}}.Encode()
}

// URIFor is URI for staff who may hand the check to a holder, and otherwise "".
func (s *Service) URIFor(by account.Actor, c Check) string {
	if !c.Open || !(by.MayIssue(c.TypeID) || c.AskedByChecker(by)) || c.Invitation != "" {
		return ""
	}
	return s.URI(c)
}

func (s *Service) clientID(org account.Org) string {
	return "decentralized_identifier:" + s.keys.DID(org)
}

func (s *Service) requestURI(c Check) string {
	return s.Site.URL(c.Org.Path() + "/presentations/" + string(s.Master.Sign(tokenPurpose, string(c.ID))))
}
