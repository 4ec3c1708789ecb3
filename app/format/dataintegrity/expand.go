package dataintegrity

import (
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// maxNodes bounds the objects and values outside @json literals; json-gold
// processes a scoped context for each typed object.
const maxNodes = 2000

// jsonLiteral is the canonical text of a value whose term has the type @json.
// We make it ourselves, because json-gold gets all but objects wrong.
type jsonLiteral string

// expand runs JSON-LD expansion on a copy of document.
func expand(document map[string]any, known []Context) (expanded any, err error) {
	// json-gold asserts types without checking on some malformed documents.
	defer func() {
		if recover() != nil {
			expanded, err = nil, malformed("The document is not valid JSON-LD.")
		}
	}()
	p := preparer{known: known}
	prepared, active, err := p.document(document)
	if err != nil {
		return nil, err
	}
	delete(prepared, "@context") // It is in active already.
	expanded, err = ld.NewJsonLdApi().Expand(active, "", prepared, options, false, nil)
	if err != nil {
		return nil, unsigned("The document has a member that its contexts do not define.")
	}
	return expanded, nil
}

// preparer copies a document for expansion. It refuses what expansion would
// silently drop, and second spellings of a member, which could hide it from a
// reader of plain JSON and leave the signature intact.
type preparer struct {
	known     []Context
	nodes     int
	documents int
}

func (p *preparer) document(document map[string]any) (map[string]any, *ld.Context, error) {
	p.documents++
	if p.documents > 1+MaxEmbedded {
		return nil, nil, refusal.New(refusal.TooComplex, "The document holds more than %d others.", MaxEmbedded)
	}
	added, err := extensions(document["@context"], p.known)
	if err != nil {
		return nil, nil, err
	}
	active, err := base().Parse(added)
	if err != nil {
		return nil, nil, refusal.New(refusal.UnknownContext, "The document's context is not valid.")
	}
	prepared, err := p.object(document, active, false)
	if err != nil {
		return nil, nil, err
	}
	// A credential in a presentation starts again from an empty context.
	prepared["@context"] = append([]any{baseDefinitions()}, added...)
	return prepared, active, nil
}

func (p *preparer) object(object map[string]any, active *ld.Context, isSubject bool) (map[string]any, error) {
	prepared := make(map[string]any, len(object))
	for name, member := range object {
		var err error
		term := active.GetTermDefinition(name)
		switch {
		case name == "@context":
		case strings.HasPrefix(name, "@") || strings.Contains(name, ":"):
			err = unsigned("The document has a member that is not named by a term.")
		case isSubject && term != nil && term.Type == "@json":
			var text []byte
			text, err = canonicalJSON(member)
			prepared[name] = jsonLiteral(text)
		default:
			prepared[name], err = p.value(member, active, name == "credentialSubject")
		}
		if err != nil {
			return nil, err
		}
	}
	return prepared, nil
}

func (p *preparer) value(value any, active *ld.Context, isSubject bool) (any, error) {
	p.nodes++
	if p.nodes > maxNodes {
		return nil, refusal.New(refusal.TooComplex, "The document has more than %d parts.", maxNodes)
	}
	switch value := value.(type) {
	case nil:
		return nil, unsigned("The document has a null, which no signature would cover.")
	case map[string]any:
		if _, embedded := value["@context"]; embedded {
			prepared, _, err := p.document(value)
			return prepared, err
		}
		return p.object(value, active, isSubject)
	case []any:
		if len(value) == 0 {
			return nil, unsigned("The document has an empty list, which no signature would cover.")
		}
		prepared := make([]any, len(value))
		for i, element := range value {
			var err error
			prepared[i], err = p.value(element, active, isSubject)
			if err != nil {
				return nil, err
			}
		}
		return prepared, nil
	}
	return value, nil
}

func unsigned(reason message.Key) error { return refusal.New(refusal.UnsignedValue, reason) }
