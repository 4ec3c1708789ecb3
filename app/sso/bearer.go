package sso

import (
	"context"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
	if err != nil {
		return account.Actor{}, account.ErrBadToken
	}
	person, err := linkedPerson(ctx, s.DB, provider.Org, provider.Issuer, verified.Subject)
	if err != nil {
		return account.Actor{}, err
	}
	if person == "" {
		return account.Actor{}, fault.Unauthenticated("The token's subject is not linked to a person. Sign in to Laurel through %s once.", provider.Name)
	}
	return s.accounts.ActorFor(ctx, person)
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
