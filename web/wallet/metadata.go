package wallet

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/web/route"
)

const preAuthorizedGrant = "urn:ietf:params:oauth:grant-type:pre-authorized_code"

type issuerMetadata struct {
	Issuer               string                   `json:"credential_issuer"`
	CredentialEndpoint   string                   `json:"credential_endpoint"`
	NonceEndpoint        string                   `json:"nonce_endpoint,omitempty"`
	NotificationEndpoint string                   `json:"notification_endpoint,omitempty"`
	TokenEndpoint        string                   `json:"token_endpoint,omitempty"` // older wallets look for it here
	Display              []display                `json:"display"`
	Configurations       map[string]configuration `json:"credential_configurations_supported,omitzero"`
	Supported            []configuration          `json:"credentials_supported,omitzero"` // draft 11
}

func (e edition) issuerMetadata(c *route.Call) error {
	org, err := e.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	profiles, err := e.Accounts.Profiles(c.Ctx, org.ID)
	if err != nil {
		return err
	}
	configurations, err := e.configurations(c, org, profiles)
	if err != nil {
		return err
	}
	base := e.issuer(c).URL(e.Site)
	m := issuerMetadata{
		Issuer: base, CredentialEndpoint: base + "/credential",
		Display: []display{{Name: profiles[0].Name, Locale: locale, Logo: e.logo(profiles[0].Logo, profiles[0].Name)}},
	}
	if e.version == issuance.Final {
		m.NonceEndpoint = base + "/nonce"
	} else {
		m.TokenEndpoint = base + "/token"
	}
	if e.version == issuance.Draft11 {
		m.Supported = configurations
		return c.OK(m)
	}
	m.NotificationEndpoint = base + "/notification"
	m.Configurations = map[string]configuration{}
	for _, one := range configurations {
		name := one.ID
		one.ID = ""
		m.Configurations[name] = one
	}
	return c.OK(m)
}

func (e edition) configurations(c *route.Call, org account.Org, profiles []account.Profile) ([]configuration, error) {
	types, err := e.Grants.Types(c.Ctx, org.ID)
	if err != nil {
		return nil, err
	}
	configurations := []configuration{}
	for _, t := range types {
		if !e.version.Speaks(t.Format) {
			continue
		}
		for _, profile := range profiles {
			configurations = append(configurations, e.configuration(org, t, profile))
		}
	}
	return configurations, nil
}

type authorisationMetadata struct {
	Issuer          string   `json:"issuer"`
	TokenEndpoint   string   `json:"token_endpoint"`
	ResponseTypes   []string `json:"response_types_supported"`
	GrantTypes      []string `json:"grant_types_supported"`
	AuthMethods     []string `json:"token_endpoint_auth_methods_supported"`
	AnonymousAccess bool     `json:"pre-authorized_grant_anonymous_access_supported"`
}

func (e edition) authorisationMetadata(c *route.Call) error {
	if err := e.requireOrg(c); err != nil {
		return err
	}
	base := e.issuer(c).URL(e.Site)
	return c.OK(authorisationMetadata{base, base + "/token", []string{}, []string{preAuthorizedGrant}, []string{"none"}, true})
}

// requireOrg refuses an unknown slug, and asks the database only once about a known one.
func (h *handlers) requireOrg(c *route.Call) error {
	slug := c.Param("slug")
	if _, known := h.slugs.Load(slug); known {
		return nil
	}
	_, err := h.Accounts.OrgBySlug(c.Ctx, slug)
	if err != nil {
		return err
	}
	h.slugs.Store(slug, true)
	return nil
}
