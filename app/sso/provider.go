package sso

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/outbound"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

const secretPurpose secret.Purpose = "oidc-client-secret"

// Provider is an organisation's OpenID Connect provider. The zero value stands for none.
type Provider struct {
	bun.BaseModel `bun:"table:identity_providers"`

	Org          id.Org    `bun:"org_id,pk"`
	Name         string    `bun:"name"`
	Issuer       string    `bun:"issuer"`
	ClientID     string    `bun:"client_id"`
	SealedSecret []byte    `bun:"sealed_secret,nullzero"`
	Endpoints    endpoints `bun:"endpoints,type:jsonb"`
	Audience     string    `bun:"audience,nullzero"`
	// SubjectClaim names the person in an access token, where its sub is not that of their ID token.
	SubjectClaim string `bun:"subject_claim"`
	MayJoin      bool   `bun:"may_join"`
	// TrustAddresses takes any address in Domains as verified. Those also bound who may join.
	TrustAddresses bool      `bun:"trust_addresses"`
	Domains        []string  `bun:"domains,array"`
	UpdatedBy      id.Person `bun:"updated_by,nullzero"`
	UpdatedAt      time.Time `bun:"updated_at"`
}

// endpoints is what we keep of the discovery document.
type endpoints struct {
	Authorization string `json:"authorization_endpoint"`
	Token         string `json:"token_endpoint"`
	UserInfo      string `json:"userinfo_endpoint,omitzero"`
	Keys          string `json:"jwks_uri"`
}

// Set reports whether the organisation has a provider.
func (p Provider) Set() bool { return p.Issuer != "" }

// LoadProvider reads an organisation's provider, or gives the zero one.
func LoadProvider(ctx context.Context, q bun.IDB, org id.Org) (Provider, error) {
	var p Provider
	err := q.NewSelect().Model(&p).Where("org_id = ?", org).Scan(ctx)
	if db.IsMissing(err) {
		return Provider{}, nil
	}
	if err != nil {
		return Provider{}, fmt.Errorf("load identity provider: %w", err)
	}
	return p, nil
}

// Provider is LoadProvider outside a transaction.
func (s *Service) Provider(ctx context.Context, org id.Org) (Provider, error) {
	return LoadProvider(ctx, s.DB, org)
}

// ProviderInput is a provider as an admin edits it.
type ProviderInput struct {
	Name, Issuer, ClientID  string
	Secret                  string // left empty, the saved one stays, unless the issuer or the client changes
	Audience, SubjectClaim  string
	MayJoin, TrustAddresses bool
	Domains                 []string
}

func (in *ProviderInput) check(guard outbound.Guard) error {
	var c fault.Check
	in.Name = c.Required("name", "provider's name", in.Name, 60)
	issuer, err := guard.CheckURL("issuer", strings.TrimSuffix(strings.TrimSpace(in.Issuer), "/.well-known/openid-configuration"))
	c.Merge(err)
	in.Issuer = issuer
	in.ClientID = c.Required("client_id", "client id", in.ClientID, 500)
	in.Secret = c.Secret("client_secret", "client secret", in.Secret, 2000)
	in.Audience = c.Line("audience", "audience", in.Audience, 500)
	in.SubjectClaim = c.Line("subject_claim", "claim's name", in.SubjectClaim, 200)
	in.Domains = checkDomains(&c, in.Domains)
	if in.TrustAddresses && len(in.Domains) == 0 {
		c.Add("domains", "Name the domains for which the provider is trusted.")
	}
	return c.Err()
}

const maxDomains = 100

func checkDomains(c *fault.Check, typed []string) []string {
	domains := []string{}
	for _, domain := range typed {
		domain = strings.ToLower(strings.TrimPrefix(strings.TrimSpace(domain), "@"))
		if !fault.IsEmail("name@"+domain) || strings.ContainsAny(domain, "*/") {
			c.Add("domains", "%.100q is not a domain. Enter each in full, such as example.org.", domain)
			break
		}
		domains = append(domains, domain)
	}
	if len(domains) > maxDomains {
		c.Add("domains", "Enter at most %d domains.", maxDomains)
	}
	return slice.Distinct(domains)
}

// SaveProvider reads the provider's discovery document, so that a wrong address is found out now, and saves it.
func (s *Service) SaveProvider(ctx context.Context, by account.Actor, in ProviderInput) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if err := s.accounts.RequireRecent(by); err != nil {
		return err
	}
	if err := in.check(s.guard); err != nil {
		return err
	}
	found, err := s.discover(ctx, in.Issuer)
	if err != nil {
		return err
	}
	defer s.dropKeys(by.Org.ID)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		old, err := LoadProvider(ctx, tx, by.Org.ID)
		if err != nil {
			return err
		}
		p := Provider{
			Org: by.Org.ID, Name: in.Name, Issuer: in.Issuer, ClientID: in.ClientID, Endpoints: found,
			Audience: in.Audience, SubjectClaim: in.SubjectClaim, MayJoin: in.MayJoin, TrustAddresses: in.TrustAddresses, Domains: append([]string{}, in.Domains...),
			UpdatedBy: by.Person, UpdatedAt: s.Now(),
		}
		if in.Secret != "" {
			p.SealedSecret = s.Master.Seal(secretPurpose, []byte(in.Secret))
		} else if old.Issuer == p.Issuer && old.ClientID == p.ClientID {
			p.SealedSecret = old.SealedSecret
		}
		_, err = tx.NewInsert().Model(&p).On("CONFLICT (org_id) DO UPDATE").Returning("NULL").Exec(ctx)
		if db.IsUnique(err, "identity_providers_audience") {
			return fault.Field("audience", "Another organisation already accepts this provider's tokens for that audience. Choose another.")
		}
		if err != nil {
			return fmt.Errorf("store identity provider: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: ProviderSaved})
	})
}

func (s *Service) discover(ctx context.Context, issuer string) (endpoints, error) {
	var found struct {
		Issuer string `json:"issuer"`
		endpoints
	}
	address := strings.TrimSuffix(issuer, "/") + "/.well-known/openid-configuration"
	err := s.getJSON(ctx, address, nil, &found)
	if err == nil && found.Issuer == "" {
		err = errUnreadable
	}
	switch {
	case outbound.Refused(err):
		return endpoints{}, fault.Field("issuer", "That address is private or reserved. A private one needs --allow-private-targets.")
	case err != nil:
		return endpoints{}, fault.Field("issuer", "No OpenID Connect provider answered at %s. %s", address, trouble(err))
	case strings.Contains(found.Issuer, "{tenantid}"):
		return endpoints{}, fault.Field("issuer", "That is Entra ID's address for every tenant, at which anyone could sign in. "+
			"Put your Directory (tenant) ID, from the app's Overview page, in the place of “common” or “organizations”.")
	case found.Issuer != issuer:
		return endpoints{}, fault.Field("issuer", "The provider calls itself %.200q. Enter the issuer exactly like that.", found.Issuer)
	}
	for _, address := range []string{found.Authorization, found.Token, found.Keys} {
		if _, err := s.guard.CheckURL("issuer", address); err != nil {
			return endpoints{}, fault.Field("issuer", "The provider's discovery document lacks a usable authorization_endpoint, token_endpoint or jwks_uri.")
		}
	}
	return found.endpoints, nil
}

// RemoveProvider turns single sign-on off. Identities are kept, for the day that it is turned on again.
func (s *Service) RemoveProvider(ctx context.Context, by account.Actor) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if err := s.accounts.RequireRecent(by); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := account.LockOrg(ctx, tx, by.Org.ID); err != nil {
			return err
		}
		org, err := account.LoadOrg(ctx, tx, by.Org.ID)
		if err != nil {
			return err
		}
		if org.StaffRule == account.RequireSSO {
			return fault.Conflict("Staff are required to use single sign-on. Change that first, under Staff sign-in.")
		}
		removed, err := db.Changed(tx.ExecContext(ctx, "DELETE FROM identity_providers WHERE org_id = ?", by.Org.ID))
		if err != nil {
			return fmt.Errorf("remove identity provider: %w", err)
		}
		if !removed {
			return nil
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: ProviderRemoved})
	})
}
