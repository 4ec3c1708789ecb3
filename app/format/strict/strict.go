// Package strict reads JSON that is to be verified, so that no other reader can see something else in the same bytes.
// encoding/json will not do: it matches names without regard to case, and lets a repeated member overwrite the first.
package strict

import (
	"bytes"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Unmarshal matches member names exactly, and refuses a repeated one at any depth. It passes over unknown members.
func Unmarshal(raw []byte, into any) error { return jsonv2.Unmarshal(raw, into) }

// UnmarshalKnown is Unmarshal, and also refuses an unknown member.
func UnmarshalKnown(raw []byte, into any) error {
	return jsonv2.Unmarshal(raw, into, jsonv2.RejectUnknownMembers(true))
}

// RepeatsMember reports whether a valid JSON object has two members whose names differ at most in case. It does not look inside them.
func RepeatsMember(object []byte) bool {
	decoder := jsontext.NewDecoder(bytes.NewReader(object), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	seen := map[string]bool{}
	_, err := decoder.ReadToken()
	for err == nil && decoder.PeekKind() == '"' {
		token, _ := decoder.ReadToken() // a failure leaves it empty, and fails the next call too
		name := strings.ToLower(token.String())
		if seen[name] {
			return true
		}
		seen[name] = true
		err = decoder.SkipValue()
	}
	return false
}
