package sdjwt

import (
	"bytes"
	"encoding/base64"
	"encoding/json"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const (
	maxDisclosures = 1000
	maxDepth       = 64
)

// CheckValue refuses a claim value that a reader would mistake for digests.
func CheckValue(value json.RawMessage) error {
	var decoded any
	if !decode(value, &decoded) {
		return malformed("The value is not JSON.")
	}
	if hasMarker(decoded) {
		return malformed(`The value has a member named "_sd" or "...", which SD-JWT reserves.`)
	}
	return nil
}

func hasMarker(value any) bool {
	switch value := value.(type) {
	case map[string]any:
		for name, member := range value {
			if name == "_sd" || name == "..." || hasMarker(member) {
				return true
			}
		}
	case []any:
		for _, element := range value {
			if hasMarker(element) {
				return true
			}
		}
	}
	return false
}

// resolver puts disclosures in the places of their digests (RFC 9901, 7.1).
type resolver struct {
	unused map[string][]any // Disclosures by digest.
	seen   map[string]bool  // Digests met so far.
}

var errDamaged = refusal.New(refusal.AlteredDisclosure, "A disclosed claim is damaged and cannot be read.")

func disclose(signed []byte, disclosures []string) (map[string]any, error) {
	r := resolver{unused: map[string][]any{}, seen: map[string]bool{}}
	for _, disclosure := range disclosures {
		sum := digest(disclosure)
		if _, repeated := r.unused[sum]; repeated {
			return nil, refusal.New(refusal.RepeatedDisclosure, "The same claim is disclosed twice.")
		}
		raw, err := base64.RawURLEncoding.DecodeString(disclosure)
		if err != nil {
			return nil, errDamaged
		}
		var parts []any
		if !decode(raw, &parts) {
			return nil, errDamaged
		}
		r.unused[sum] = parts
	}
	var claims map[string]any
	if !decode(signed, &claims) || claims == nil {
		return nil, malformed("The credential's content is not a JSON object.")
	}
	claims, err := r.object(claims, 0)
	if err != nil {
		return nil, err
	}
	if len(r.unused) > 0 {
		return nil, refusal.New(refusal.AlteredDisclosure, "A disclosed claim was altered, or is not one that the issuer signed.")
	}
	return claims, nil
}

// take returns the disclosure for a digest, or nil if it was withheld.
func (r resolver) take(reference any, length int) ([]any, error) {
	sum, ok := reference.(string)
	if !ok {
		return nil, malformed("A digest is not a string.")
	}
	if r.seen[sum] {
		return nil, refusal.New(refusal.RepeatedDisclosure, "The credential refers to the same disclosure twice.")
	}
	r.seen[sum] = true
	parts, disclosed := r.unused[sum]
	if !disclosed {
		return nil, nil
	}
	delete(r.unused, sum)
	if len(parts) != length {
		return nil, malformed("A disclosure has the wrong form for its place.")
	}
	return parts, nil
}

func (r resolver) value(value any, depth int) (any, error) {
	if depth > maxDepth {
		return nil, refusal.New(refusal.TooComplex, "The credential is nested more than %d levels deep.", maxDepth)
	}
	switch value := value.(type) {
	case map[string]any:
		return r.object(value, depth)
	case []any:
		return r.array(value, depth)
	}
	return value, nil
}

func (r resolver) object(object map[string]any, depth int) (map[string]any, error) {
	member, present := object["_sd"]
	digests, ok := member.([]any)
	if present && !ok {
		return nil, malformed("_sd is not a list.")
	}
	delete(object, "_sd")
	for _, reference := range digests {
		parts, err := r.take(reference, 3)
		if err != nil {
			return nil, err
		}
		if parts == nil {
			continue
		}
		name, ok := parts[1].(string)
		if !ok || name == "_sd" || name == "..." || (depth == 0 && neverDisclosable(name)) {
			return nil, malformed("A disclosure has a name that is not allowed.")
		}
		if _, exists := object[name]; exists {
			return nil, refusal.New(refusal.RepeatedDisclosure, "A disclosure repeats a claim that is already present.")
		}
		object[name] = parts[2]
	}
	for name, member := range object {
		var err error
		object[name], err = r.value(member, depth+1)
		if err != nil {
			return nil, err
		}
	}
	return object, nil
}

func (r resolver) array(array []any, depth int) ([]any, error) {
	resolved := make([]any, 0, len(array))
	for _, element := range array {
		object, _ := element.(map[string]any)
		if reference, ok := object["..."]; ok && len(object) == 1 {
			parts, err := r.take(reference, 2)
			if err != nil {
				return nil, err
			}
			if parts == nil {
				continue
			}
			element = parts[1]
		}
		element, err := r.value(element, depth+1)
		if err != nil {
			return nil, err
		}
		resolved = append(resolved, element)
	}
	return resolved, nil
}

// neverDisclosable names the claims that a holder must not be able to withhold.
func neverDisclosable(name string) bool {
	switch name {
	case "iss", "nbf", "exp", "cnf", "vct", "vct#integrity", "status", "_sd_alg":
		return true
	}
	return false
}

// decode keeps numbers as they were written.
func decode(raw []byte, v any) bool {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.UseNumber()
	return json.Valid(raw) && decoder.Decode(v) == nil
}

func malformed(reason message.Key) error { return refusal.New(refusal.Malformed, reason) }
