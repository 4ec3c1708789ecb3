package dataintegrity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/piprate/json-gold/ld"
)

const (
	rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	xsd = "http://www.w3.org/2001/XMLSchema#"

	// openBadgesBoolean is XML Schema's, as that context misspells it.
	openBadgesBoolean = "https://www.w3.org/2001/XMLSchema#boolean"

	embeddedCredential = "https://www.w3.org/2018/credentials#verifiableCredential"
)

// maxIRIBytes keeps the canonical form small: it repeats an IRI in every quad.
const maxIRIBytes = 4096

var iriPattern = regexp.MustCompile("^[A-Za-z][A-Za-z0-9+.-]*:[^\\x00-\\x20\\x7f\\p{Z}\\x{feff}<>\"{}|^`\\\\]+$")

// IsIRI reports whether s is an absolute IRI that N-Quads can hold as it is.
func IsIRI(s string) bool { return len(s) <= maxIRIBytes && iriPattern.MatchString(s) }

// quad is subject, predicate, object and graph in N-Quads syntax. The default graph is "".
type quad [4]string

// dataset turns expanded JSON-LD into quads. Where json-gold's ToRDF would
// leave something out, and so unsigned, it refuses the document.
type dataset struct {
	quads  map[quad]struct{}
	blanks int
}

func (d *dataset) node(expanded any, graph string) (string, error) {
	node, ok := expanded.(map[string]any)
	if !ok {
		return "", malformed("The document is empty.")
	}
	subject, err := d.subject(node)
	if err != nil {
		return "", err
	}
	for property, values := range node {
		if property == "@id" {
			continue
		}
		for _, value := range ld.Arrayify(values) {
			if err := d.add(subject, property, value, graph); err != nil {
				return "", err
			}
		}
	}
	return subject, nil
}

func (d *dataset) subject(node map[string]any) (string, error) {
	if id, named := node["@id"]; named {
		return iri(id)
	}
	d.blanks++
	return "_:" + strconv.Itoa(d.blanks), nil
}

func (d *dataset) add(subject, property string, value any, graph string) (err error) {
	var object string
	member, _ := value.(map[string]any) // nil for any other value
	switch {
	case property == "@graph":
		_, err = d.node(value, subject)
		return err
	case property == "@type":
		property = rdf + "type"
		object, err = iri(value)
	case property == embeddedCredential && member["@graph"] == nil:
		// json-gold forgets this term's @graph container when it applies the term's null context.
		object, err = d.node(map[string]any{"@graph": value}, graph)
	case member["@value"] != nil:
		object, err = literal(member)
	default:
		object, err = d.node(value, graph)
	}
	if err != nil {
		return err
	}
	predicate, err := iri(property)
	if err != nil {
		return err
	}
	d.quads[quad{subject, predicate, object, graph}] = struct{}{}
	return nil
}

func iri(value any) (string, error) {
	if s, _ := value.(string); IsIRI(s) {
		return "<" + s + ">", nil
	}
	return "", unsigned("The document has an id or a type that is not an absolute URI.")
}

func literal(member map[string]any) (string, error) {
	datatype, typed := member["@type"].(string)
	switch value := member["@value"].(type) {
	case jsonLiteral:
		if datatype == "@json" {
			return quote(string(value)) + "^^<" + rdf + "JSON>", nil
		}
	case string:
		if !typed || datatype == xsd+"string" {
			return quote(value), nil
		}
		if IsIRI(datatype) {
			return quote(value) + "^^<" + datatype + ">", nil
		}
	case bool:
		if !typed {
			return fmt.Sprintf(`"%t"^^<%sboolean>`, value, xsd), nil
		}
		if datatype == openBadgesBoolean {
			return fmt.Sprintf(`"%t"^^<%s>`, value, datatype), nil
		}
	case float64:
		if (!typed || datatype == xsd+"integer") && value == math.Trunc(value) && math.Abs(value) < 1<<53 {
			return fmt.Sprintf(`"%d"^^<%sinteger>`, int64(value), xsd), nil
		}
	}
	return "", unsigned("The document has a value of a kind that its term does not allow.")
}

// escaper follows the canonical form of N-Quads in RDFC-1.0.
var escaper = func() *strings.Replacer {
	pairs := []string{`\`, `\\`, `"`, `\"`, "\b", `\b`, "\t", `\t`, "\n", `\n`, "\f", `\f`, "\r", `\r`, "\x7f", `\u007F`}
	for c := range rune(0x20) {
		pairs = append(pairs, string(c), fmt.Sprintf(`\u%04X`, c)) // The earlier pair wins.
	}
	return strings.NewReplacer(pairs...)
}()

func quote(text string) string { return `"` + escaper.Replace(text) + `"` }
