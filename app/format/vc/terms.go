package vc

import (
	"bytes"
	"encoding/json"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// vocabulary is the W3C's namespace for terms whose meaning is up to the issuer.
const vocabulary = "https://www.w3.org/ns/credentials/issuer-dependent#"

const maxTermBytes = 1000

// BaseTypeIRI is BaseType once expanded.
const BaseTypeIRI = "https://www.w3.org/2018/credentials#" + BaseType

// TypeIRI returns what a type expands to in an ldp_vc credential.
func TypeIRI(credentialType string) string {
	if strings.Contains(credentialType, ":") {
		return credentialType
	}
	return termIRI(credentialType)
}

func termIRI(term string) string { return vocabulary + url.PathEscape(term) }

// TextOnly reports whether a claim can hold nothing but text. The VC 2.0
// context defines these two, and they are too natural as names to forbid.
func TextOnly(name string) bool { return name == "name" || name == "description" }

// CheckType refuses what cannot be a credential's type: it is a term or a URI.
func CheckType(credentialType string) error {
	if dataintegrity.IsIRI(credentialType) {
		return nil
	}
	if reserved(credentialType) {
		return fault.Invalid("%q cannot be a credential type, because the W3C credential formats reserve it.", credentialType)
	}
	if !isTerm(credentialType) {
		return fault.Invalid(`A credential type must be a URI, or a name of at most %d bytes without ":", "/" or a leading "@".`, maxTermBytes)
	}
	return nil
}

// CheckExtraType is CheckType for a type after the main one, which must not spell out a main one's IRI.
func CheckExtraType(extra string) error {
	if strings.HasPrefix(extra, "https://www.w3.org/") {
		return fault.Invalid("%q cannot be a credential type, because the W3C credential formats reserve it.", extra)
	}
	return CheckType(extra)
}

// CheckClaimName refuses what cannot be a member of credentialSubject.
func CheckClaimName(name string) error {
	if reserved(name) && !TextOnly(name) {
		return fault.Invalid("%q cannot be the name of a claim, because the W3C credential formats reserve it.", name)
	}
	if !isTerm(name) {
		return fault.Invalid(`The name of a claim must have 1 to %d bytes, and cannot start with "@" or contain ":", "/" or a control character.`, maxTermBytes)
	}
	return nil
}

// CheckClaimValue refuses a value that a Data Integrity proof cannot cover in full.
func CheckClaimValue(name string, value json.RawMessage) error {
	if _, err := dataintegrity.CanonicalJSON(value); err != nil {
		return fault.Invalid("The claim %q cannot be signed. %s", name, err)
	}
	if TextOnly(name) && !bytes.HasPrefix(bytes.TrimSpace(value), []byte(`"`)) {
		return fault.Invalid("The claim %q must be text.", name)
	}
	return nil
}

func reserved(term string) bool {
	switch term {
	// As terms of our own these would change how a credential or its proof is
	// read, or break wallets written in JavaScript.
	case "credentialSubject", "proof", "verifiableCredential", "__proto__":
		return true
	}
	return dataintegrity.Defined(term)
}

func isTerm(s string) bool {
	return s != "" && len(s) <= maxTermBytes && s[0] != '@' && utf8.ValidString(s) &&
		!strings.ContainsAny(s, ":/") && !strings.ContainsFunc(s, unicode.IsControl)
}

// contextOf defines a credential's type and claims. Each claim is a JSON
// literal, so that its order, nulls and nested members are all signed.
//
// The order of types is not signed, so the extra ones expand apart from the main
// one: a holder who swaps them breaks the proof.
func contextOf(c Credential) []any {
	terms := make(map[string]any, len(c.Claims)+1)
	for _, extra := range c.ExtraTypes {
		if isTerm(extra) {
			terms[extra] = vocabulary + "extra/" + url.PathEscape(extra)
		}
	}
	if isTerm(c.Type) {
		terms[c.Type] = termIRI(c.Type)
	}
	for name := range c.Claims {
		if !TextOnly(name) {
			terms[name] = map[string]any{"@id": termIRI(name), "@type": "@json"}
		}
	}
	if len(terms) == 0 {
		return []any{ContextV2}
	}
	return []any{ContextV2, terms}
}
