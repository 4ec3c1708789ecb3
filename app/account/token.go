package account

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const apiTokenPurpose secret.Purpose = "api-token"

// TokenScope confines a token to the access API. A token without one works on the other interfaces.
type TokenScope string

const (
	ScopePeople     TokenScope = "account.person"
	ScopePeopleRead TokenScope = "account.person.readonly"
	ScopeDoorCheck  TokenScope = "access.check"
)

// TokenScopes lists every scope.
var TokenScopes = []TokenScope{ScopePeople, ScopePeopleRead, ScopeDoorCheck}

// TokenID names an API token's row. It is not a secret.
type TokenID = id.Of[APIToken]

// APIToken is what is kept of a token.
type APIToken struct {
	bun.BaseModel `bun:"table:api_tokens"`

	ID         TokenID      `bun:"id,pk"`
	Person     id.Person    `bun:"person_id"`
	Name       string       `bun:"name"`
	Scopes     []TokenScope `bun:"scopes,array"`
	CreatedAt  time.Time    `bun:"created_at"`
	LastUsedAt time.Time    `bun:"last_used_at,nullzero"`
	ExpiresAt  time.Time    `bun:"expires_at,nullzero"`
}

// TokenInput describes a new token. With no days it lasts until it is revoked.
type TokenInput struct {
	Name   string
	Scopes []TokenScope
	Days   int
}

// CreateToken mints a JWT for the actor. It is returned once and never stored.
// A scope only narrows a token: it gives nothing that the person's roles do not.
func (s *Service) CreateToken(ctx context.Context, by Actor, in TokenInput) (secret.Token, error) {
	var c fault.Check
	row := APIToken{
		ID: id.New[TokenID](), Person: by.Person, Name: c.Required("name", "token's name", in.Name, 100),
		Scopes: append([]TokenScope{}, in.Scopes...), CreatedAt: s.Now(),
	}
	for _, scope := range in.Scopes {
		if !slices.Contains(TokenScopes, scope) {
			c.Add("scopes", "%q is not a scope. The scopes are account.person, account.person.readonly and access.check.", scope)
		}
	}
	if in.Days < 0 || in.Days > 3650 {
		c.Add("days", "A token can last from 1 to 3,650 days.")
	}
	if err := c.Err(); err != nil {
		return "", err
	}
	claims := jwt.Claims{Issuer: string(s.Site), Subject: string(by.Person), ID: string(row.ID), IssuedAt: jwt.NewNumericDate(row.CreatedAt)}
	if in.Days > 0 {
		row.ExpiresAt = row.CreatedAt.AddDate(0, 0, in.Days)
		claims.Expiry = jwt.NewNumericDate(row.ExpiresAt)
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.HS256, Key: s.Master.Key(apiTokenPurpose)}, new(jose.SignerOptions).WithType("JWT"))
	if err != nil {
		return "", fmt.Errorf("make API token signer: %w", err)
	}
	signed, err := jwt.Signed(signer).Claims(claims).Serialize()
	if err != nil {
		return "", fmt.Errorf("sign API token: %w", err)
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (secret.Token, error) {
		p, err := s.LockSelf(ctx, tx, by)
		if err != nil {
			return "", err
		}
		if _, err := tx.NewInsert().Model(&row).Exec(ctx); err != nil {
			return "", fmt.Errorf("store API token: %w", err)
		}
		if by.Session != "" { // the command line's are not news
			if err := s.Warn(ctx, tx, p, message.New("An API token has been made for your account"), message.New("It is called “%s”.", row.Name)); err != nil {
				return "", err
			}
		}
		return secret.Token(signed), s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TokenCreated, Person: by.Person, Subject: string(row.ID)})
	})
}

// ErrBadToken refuses a bearer token without saying which check it failed.
var ErrBadToken = fault.Unauthenticated("The bearer token is missing, malformed, expired or revoked.")

// Bearer returns who an API token belongs to, with the roles they have now.
func (s *Service) Bearer(ctx context.Context, token secret.Token) (Actor, error) {
	var claims jwt.Claims
	parsed, err := jwt.ParseSigned(string(token), []jose.SignatureAlgorithm{jose.HS256})
	if err != nil {
		return Actor{}, ErrBadToken
	}
	if err := parsed.Claims(s.Master.Key(apiTokenPurpose), &claims); err != nil {
		return Actor{}, ErrBadToken
	}
	var a Actor
	var used *time.Time
	now := s.Now()
	err = s.DB.Pool.QueryRow(ctx, "SELECT "+actorColumns+", t.scopes, t.last_used_at FROM "+actorFrom+
		" JOIN api_tokens t ON t.person_id = p.id WHERE t.id = $1 AND (t.expires_at IS NULL OR t.expires_at > $2)", claims.ID, now).
		Scan(a.targets(&a.TokenScopes, &used)...)
	if db.IsMissing(err) {
		return Actor{}, ErrBadToken
	}
	if err != nil {
		return Actor{}, fmt.Errorf("load API token: %w", err)
	}
	if used == nil || now.Sub(*used) > touchEvery {
		if _, err := s.DB.ExecContext(ctx, "UPDATE api_tokens SET last_used_at = ? WHERE id = ?", now, claims.ID); err != nil {
			return Actor{}, fmt.Errorf("note use of API token: %w", err)
		}
	}
	return a, nil
}

// Tokens lists the actor's API tokens, the newest first.
func (s *Service) Tokens(ctx context.Context, by Actor) ([]APIToken, error) {
	var tokens []APIToken
	err := s.DB.NewSelect().Model(&tokens).Where("person_id = ?", by.Person).Order("created_at DESC").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list API tokens: %w", err)
	}
	return tokens, nil
}

// RevokeToken ends one of the actor's tokens at once.
func (s *Service) RevokeToken(ctx context.Context, by Actor, token TokenID) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		err := tx.QueryRowContext(ctx, "DELETE FROM api_tokens WHERE id = ? AND person_id = ? RETURNING id", token, by.Person).Scan(&token)
		if err != nil {
			return fault.IfMissing(err, "There is no such token.")
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TokenRevoked, Person: by.Person, Subject: string(token)})
	})
}
