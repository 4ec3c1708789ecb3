package sso

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Bearer returns whom a provider's JWT belongs to, with the roles they have now. Handled is
// false for a token that no provider could have signed, as Laurel's own are.
func (s *Service) Bearer(ctx context.Context, token secret.Token) (actor account.Actor, handled bool, err error) {
	parsed, err := jwt.ParseSigned(string(token), algorithms)
	if err != nil {
		return account.Actor{}, false, nil
	}
	actor, err = s.bearerOf(ctx, token, parsed)
	return actor, true, err
}

func (s *Service) bearerOf(ctx context.Context, token secret.Token, parsed *jwt.JSONWebToken) (account.Actor, error) {
	provider, err := s.providerNamedBy(ctx, parsed)
	if err != nil {
		return account.Actor{}, err
	}
	verified, err := s.verify(ctx, provider, provider.Audience, string(token))
	if fault.As(err) != nil {
		return account.Actor{}, err
	}
	var claims Claims
	if err != nil || verified.Claims(&claims) != nil {
		return account.Actor{}, account.ErrBadToken
	}
	who, err := s.identityOf(ctx, provider, claims)
	if err != nil {
		return account.Actor{}, err
	}
	if !who.TokensEnded.IsZero() && !verified.IssuedAt.After(who.TokensEnded) {
		return account.Actor{}, account.ErrBadToken
	}
	return s.accounts.ActorFor(ctx, who.Person)
}

// identity is what a bearer token needs of a link.
type identity struct {
	Person      id.Person `bun:"person_id"`
	TokensEnded time.Time `bun:"tokens_ended,nullzero"`
}

// otherIDs are the ids in an ID token by which an access token may name its person. Entra ID's oid is
// always kept, so that nobody need sign in again when an admin names it.
func otherIDs(provider Provider, who Account) map[string]string {
	ids := map[string]string{}
	for _, name := range []string{"oid", provider.SubjectClaim} {
		if value := who.IDToken.text(name); value != "" && len(value) <= 255 {
			ids[name] = value
		}
	}
	return ids
}

// identityOf finds whom an access token names. Its claim matches the same claim of their ID token, as Entra ID's
// oid does. Where that has none, it matches their subject, as Okta's uid does.
func (s *Service) identityOf(ctx context.Context, provider Provider, claims Claims) (identity, error) {
	name := cmp.Or(provider.SubjectClaim, "sub")
	value := claims.text(name)
	if value == "" {
		return identity{}, fault.Unauthenticated("The token has no claim %q to name its person.", name)
	}
	var found []identity
	err := s.DB.NewRaw(`SELECT person_id, tokens_ended FROM identities WHERE org_id = ?0 AND issuer = ?1
		AND (other_ids @> ?2 OR subject = ?3 AND other_ids->?4 IS NULL)`, provider.Org, provider.Issuer, map[string]string{name: value}, value, name).Scan(ctx, &found)
	if err != nil {
		return identity{}, fmt.Errorf("load the token's identity: %w", err)
	}
	if len(found) != 1 {
		return identity{}, fault.Unauthenticated("The token's subject is not linked to a person. Sign in to Laurel through %s once.", provider.Name)
	}
	return found[0], nil
}

// EndTokens refuses from now on the provider's tokens that these people already have, which Laurel cannot revoke at their source.
func (s *Service) EndTokens(ctx context.Context, tx bun.Tx, events []event.Event) error {
	if _, err := tx.ExecContext(ctx, "UPDATE identities SET tokens_ended = ? WHERE person_id IN (?)", s.Now(), bun.List(event.People(events))); err != nil {
		return fmt.Errorf("end the provider's tokens: %w", err)
	}
	return nil
}

// providerNamedBy reads a token's unverified claims, only to pick the provider whose keys will verify it.
func (s *Service) providerNamedBy(ctx context.Context, token *jwt.JSONWebToken) (Provider, error) {
	var said jwt.Claims
	if err := token.UnsafeClaimsWithoutVerification(&said); err != nil {
		return Provider{}, account.ErrBadToken
	}
	if len(said.Audience) == 0 || !fault.IsText(said.Issuer+said.Subject+strings.Join(said.Audience, "")) {
		return Provider{}, account.ErrBadToken
	}
	var providers []Provider
	err := s.DB.NewSelect().Model(&providers).Where("issuer = ? AND audience IN (?)", said.Issuer, bun.List([]string(said.Audience))).Scan(ctx)
	if err != nil {
		return Provider{}, fmt.Errorf("find the provider of a token: %w", err)
	}
	if len(providers) != 1 {
		return Provider{}, account.ErrBadToken
	}
	return providers[0], nil
}
