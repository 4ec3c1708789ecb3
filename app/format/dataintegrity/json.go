package dataintegrity

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gowebpki/jcs"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// MaxBytes bounds a document, which may carry a file as one of its values.
const MaxBytes = 16 << 20

const (
	maxDepth   = 96
	maxMembers = 1000 // Sorting an object's members for RFC 8785 takes quadratic time.
	maxValues  = 1_000_000
)

// CanonicalJSON returns value as RFC 8785 JSON. It refuses what that form
// would lose: a repeated member, or digits beyond those of a float64.
func CanonicalJSON(value json.RawMessage) ([]byte, error) {
	decoded, err := decode(value)
	if err != nil {
		return nil, err
	}
	return canonicalJSON(decoded)
}

var errNotCanonical = malformed("A value has no canonical form.")

func canonicalJSON(value any) ([]byte, error) {
	encoded, err := json.Marshal([]any{value})
	if err != nil {
		return nil, errNotCanonical
	}
	encoded, err = jcs.Transform(encoded)
	if err != nil {
		return nil, errNotCanonical
	}
	return encoded[1 : len(encoded)-1], nil
}

// decode reads JSON that every reader would understand in the same way.
func decode(raw []byte) (any, error) {
	if len(raw) > MaxBytes {
		return nil, refusal.New(refusal.TooComplex, "The document is larger than %d bytes.", MaxBytes)
	}
	if !utf8.Valid(raw) || !json.Valid(raw) {
		return nil, malformed("This is not valid JSON.")
	}
	r := reader{tokens: json.NewDecoder(bytes.NewReader(raw))}
	r.tokens.UseNumber()
	return r.value(0)
}

type reader struct {
	tokens *json.Decoder
	values int
}

func (r *reader) value(depth int) (any, error) {
	r.values++
	if r.values > maxValues || depth > maxDepth {
		return nil, refusal.New(refusal.TooComplex, "The document has more than %d values or %d levels.", maxValues, maxDepth)
	}
	token, err := r.tokens.Token()
	if err != nil {
		return nil, malformed("This is not valid JSON.")
	}
	if number, ok := token.(json.Number); ok {
		return exact(string(number))
	}
	switch token {
	case json.Delim('{'):
		return r.object(depth)
	case json.Delim('['):
		return r.array(depth)
	}
	return token, nil
}

func (r *reader) object(depth int) (any, error) {
	object := map[string]any{}
	for r.tokens.More() {
		token, err := r.tokens.Token()
		if err != nil {
			return nil, malformed("This is not valid JSON.")
		}
		name, _ := token.(string) // in valid JSON, a member's name is a string
		if _, repeated := object[name]; repeated {
			return nil, malformed("An object has the same member twice.")
		}
		if len(object) == maxMembers {
			return nil, refusal.New(refusal.TooComplex, "An object has more than %d members.", maxMembers)
		}
		object[name], err = r.value(depth + 1)
		if err != nil {
			return nil, err
		}
	}
	_, err := r.tokens.Token()
	return object, err
}

func (r *reader) array(depth int) (any, error) {
	array := []any{}
	for r.tokens.More() {
		element, err := r.value(depth + 1)
		if err != nil {
			return nil, err
		}
		array = append(array, element)
	}
	_, err := r.tokens.Token()
	return array, err
}

// exact refuses a number whose last digits could change without changing the signature.
func exact(number string) (float64, error) {
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return 0, errInexact
	}
	if significant(number) != significant(strconv.FormatFloat(math.Abs(value), 'e', -1, 64)) {
		return 0, errInexact
	}
	return value, nil
}

var errInexact = refusal.New(refusal.UnsignedValue, "A number has more digits than a signature can cover. Give it as text.")

func significant(number string) string {
	mantissa, _, _ := strings.Cut(strings.ToLower(number), "e")
	return strings.Trim(strings.Replace(mantissa, ".", "", 1), "-0")
}

func malformed(reason message.Key) error { return refusal.New(refusal.Malformed, reason) }
