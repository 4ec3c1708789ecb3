package wallet

import (
	"cmp"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

const locale = "en"

// configuration describes one type to wallets. It is the union of the three editions' shapes.
// Nothing in it may be null or empty where a wallet expects a value: some then reject all the metadata.
type configuration struct {
	ID             string                `json:"id,omitempty"`
	Format         string                `json:"format"`
	VCT            string                `json:"vct,omitempty"`
	Definition     *credentialDefinition `json:"credential_definition,omitempty"`
	BindingMethods []string              `json:"cryptographic_binding_methods_supported"`
	Algorithms     []string              `json:"credential_signing_alg_values_supported,omitempty"`
	ProofTypes     map[string]proofType  `json:"proof_types_supported,omitempty"`
	Metadata       *credentialMetadata   `json:"credential_metadata,omitempty"`

	// The drafts.
	Display []display             `json:"display,omitempty"`
	Claims  map[string]claimEntry `json:"claims,omitempty"`

	// Draft 11.
	Suites  []string              `json:"cryptographic_suites_supported,omitempty"`
	Context []string              `json:"@context,omitempty"`
	Types   []string              `json:"types,omitempty"`
	Subject map[string]claimEntry `json:"credentialSubject,omitempty"`
}

type credentialDefinition struct {
	Context []string              `json:"@context,omitempty"`
	Type    []string              `json:"type"`
	Types   []string              `json:"types,omitempty"` // in a draft 11 request
	Subject map[string]claimEntry `json:"credentialSubject,omitempty"`
}

type proofType struct {
	Algorithms []string `json:"proof_signing_alg_values_supported"`
}

type credentialMetadata struct {
	Display []display    `json:"display"`
	Claims  []claimEntry `json:"claims,omitempty"`
}

type claimEntry struct {
	Path      []string  `json:"path,omitempty"`
	Mandatory bool      `json:"mandatory"`
	Display   []display `json:"display"`
}

type display struct {
	Name        string `json:"name"`
	Locale      string `json:"locale"`
	Description string `json:"description,omitempty"`
	Logo        *logo  `json:"logo,omitempty"`
	Background  string `json:"background_color,omitempty"`
	Text        string `json:"text_color,omitempty"`
}

type logo struct {
	URI     string `json:"uri,omitempty"`
	URL     string `json:"url,omitempty"` // draft 11
	AltText string `json:"alt_text"`
}

func (e edition) logo(image id.File, name string) *logo {
	switch {
	case image == "":
		return nil
	case e.version == issuance.Draft11:
		return &logo{URL: upload.ImageURL(e.Site, image), AltText: name}
	}
	return &logo{URI: upload.ImageURL(e.Site, image), AltText: name}
}

// formatName is what the edition calls a format.
func (e edition) formatName(f format.Format) string {
	if e.version != issuance.Final {
		return f.Traits().DraftName
	}
	return string(f)
}

func (e edition) configuration(org account.Org, t grant.Type, p account.Profile) configuration {
	traits := t.Format.Traits()
	c := configuration{
		ID: issuance.ConfigurationID(t.Value, p.ID, p.Default), Format: e.formatName(t.Format),
		BindingMethods: traits.BindingMethods, Algorithms: traits.SigningAlgorithms,
		ProofTypes: map[string]proofType{"jwt": {[]string{jws.ES256, jws.EdDSA}}},
	}
	switch traits.Typing {
	case format.ByVCT:
		c.VCT = t.VCT(e.Site, org)
	case format.ByW3CTypes:
		c.Definition = &credentialDefinition{Context: traits.Context, Type: t.W3CTypes()}
	}
	background, text := p.Colours()
	look := []display{{
		Name: t.Label, Locale: locale, Description: cmp.Or(t.Description, "Issued by "+p.Name),
		Logo: e.logo(cmp.Or(t.Image, p.Logo), t.Label), Background: background, Text: text,
	}}
	listed, named := []claimEntry{}, map[string]claimEntry{}
	for _, d := range t.Signed() {
		entry := claimEntry{Mandatory: d.Required, Display: []display{{Name: d.Label, Locale: locale}}}
		named[d.Name] = entry
		entry.Path = append(slices.Clone(traits.ClaimsPath), d.Name)
		listed = append(listed, entry)
	}
	switch {
	case e.version == issuance.Final:
		c.Metadata = &credentialMetadata{look, listed}
	case e.version == issuance.Draft11:
		c.Display, c.Subject = look, named
		c.Types, c.Context = c.Definition.Type, c.Definition.Context
		c.Suites = c.Algorithms
		c.Definition, c.Algorithms, c.ProofTypes = nil, nil, nil
	case c.Definition != nil:
		c.Display, c.Definition.Subject = look, named
	default:
		c.Display, c.Claims = look, named
	}
	return c
}
