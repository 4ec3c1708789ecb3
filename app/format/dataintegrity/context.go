package dataintegrity

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/piprate/json-gold/ld"

	"github.com/laurel-portal/laurel/app/format/refusal"
)

// CredentialsV2 is the context that every document must name first.
const CredentialsV2 = "https://www.w3.org/ns/credentials/v2"

const (
	maxContexts = 4
	maxTerms    = 500
)

//go:embed contexts/credentials-v2.jsonld
var credentialsV2 []byte

// Context is a further context that a document may name by URL.
type Context struct {
	URL      string
	Document []byte
}

// offline stands in for json-gold's loader, which would fetch.
type offline struct{}

func (offline) LoadDocument(string) (*ld.RemoteDocument, error) {
	return nil, errors.New("contexts are never fetched")
}

var options = func() *ld.JsonLdOptions {
	o := ld.NewJsonLdOptions("")
	o.ProcessingMode = ld.JsonLd_1_1
	o.SafeMode = true
	o.DocumentLoader = offline{}
	return o
}()

var baseDefinitions = sync.OnceValue(func() map[string]any {
	definitions, err := Context{URL: CredentialsV2, Document: credentialsV2}.definitions()
	if err != nil {
		panic(err)
	}
	return definitions
})

// base is CredentialsV2, processed once. json-gold copies a context to extend it.
var base = sync.OnceValue(func() *ld.Context {
	active, err := ld.NewContext(nil, options).Parse(baseDefinitions())
	if err != nil {
		panic(err)
	}
	return active
})

// Defined reports whether CredentialsV2 defines term, which then cannot be redefined.
func Defined(term string) bool { return base().GetTermDefinition(term) != nil }

func (c Context) definitions() (map[string]any, error) {
	var document struct {
		Context map[string]any `json:"@context"`
	}
	if err := json.Unmarshal(c.Document, &document); err != nil {
		return nil, fmt.Errorf("context %s: %w", c.URL, err)
	}
	return document.Context, nil
}

// extensions returns what a document's @context adds to base.
func extensions(context any, known []Context) ([]any, error) {
	entries := ld.Arrayify(context)
	if len(entries) == 0 || len(entries) > maxContexts || entries[0] != CredentialsV2 {
		return nil, refusal.New(refusal.UnknownContext, "The document must have at most %d contexts, starting with %s.", maxContexts, CredentialsV2)
	}
	added := make([]any, 0, len(entries)-1)
	for _, entry := range entries[1:] {
		definitions, err := extension(entry, known)
		if err != nil {
			return nil, err
		}
		added = append(added, definitions)
	}
	return added, nil
}

func extension(entry any, known []Context) (map[string]any, error) {
	for _, context := range known {
		if entry == context.URL {
			return context.definitions()
		}
	}
	inline, ok := entry.(map[string]any)
	if !ok {
		return nil, refusal.New(refusal.UnknownContext, "The document uses a context that is not known here.")
	}
	if len(inline) > maxTerms {
		return nil, refusal.New(refusal.TooComplex, "The document defines more than %d terms.", maxTerms)
	}
	for term, definition := range inline {
		if term != "@protected" && term != "@version" && !plain(term, definition) {
			return nil, refusal.New(refusal.UnknownContext, "The document's own context does more than name its terms.")
		}
	}
	return inline, nil
}

// plain rules out scoped contexts, containers and aliases of keywords, with
// which a stranger's document could be made costly or could hide values.
func plain(term string, definition any) bool {
	if expanded, ok := definition.(map[string]any); ok && len(expanded) == 2 && expanded["@type"] == "@json" {
		definition = expanded["@id"]
	}
	iri, _ := definition.(string)
	return !strings.HasPrefix(term, "@") && IsIRI(iri)
}
