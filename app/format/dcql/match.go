package dcql

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
)

const maxPresentations = 16

// Presented holds verified credentials by the id of the query that they answer.
type Presented map[string][]format.Credential

// Verify checks every presentation of a vp_token, and that together they
// answer q. What remains for the caller is each credential's status.
func (q Query) Verify(vpToken []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Presented, error) {
	var token map[string][]json.RawMessage
	if strict.Unmarshal(vpToken, &token) != nil {
		return nil, refusal.New(refusal.Malformed, "The vp_token must map each query's id to a list of presentations.")
	}
	presented := Presented{}
	count := 0
	for _, id := range slices.Sorted(maps.Keys(token)) {
		count += len(token[id])
		if count > maxPresentations {
			return nil, refusal.New(refusal.TooComplex, "The response has more than %d presentations.", maxPresentations)
		}
		for _, raw := range token[id] {
			c, err := format.VerifyPresentation(raw, keys, challenge, now)
			if err != nil {
				return nil, err
			}
			presented[id] = append(presented[id], c)
		}
	}
	if err := q.Match(presented); err != nil {
		return nil, err
	}
	return presented, nil
}

// Match checks that the credentials are what q asked for, and are enough.
func (q Query) Match(presented Presented) error {
	for _, id := range slices.Sorted(maps.Keys(presented)) {
		at := slices.IndexFunc(q.Credentials, func(c Credential) bool { return c.ID == id })
		if at < 0 || (len(presented[id]) > 1 && !q.Credentials[at].Multiple) {
			return refusal.New(refusal.WrongCredential, "The wallet sent a credential that was not asked for.")
		}
		for _, c := range presented[id] {
			if err := q.Credentials[at].match(c); err != nil {
				return err
			}
		}
	}
	has := func(id string) bool { return len(presented[id]) > 0 }
	enough := all(q.Sets, func(s Set) bool {
		optional := s.Required != nil && !*s.Required
		return optional || anyOption(s.Options, has)
	})
	if q.Sets == nil {
		enough = all(q.Credentials, func(c Credential) bool { return has(c.ID) })
	}
	// Even if every set is optional, an empty response proves nothing.
	if !enough || !slices.ContainsFunc(q.Credentials, func(c Credential) bool { return has(c.ID) }) {
		return refusal.New(refusal.MissingCredential, "The wallet did not send a credential that was asked for.")
	}
	return nil
}

func (q Credential) match(c format.Credential) error {
	if c.Format != q.Format || !q.Meta.allows(c) {
		return refusal.New(refusal.WrongCredential, "The credential is not of the type that was asked for.")
	}
	root := c.Format.Codec().Document(c)
	met := map[string]bool{}
	var first error
	for _, claim := range q.Claims {
		err := claim.match(root)
		met[claim.ID] = err == nil
		if first == nil {
			first = err
		}
	}
	if anyOption(q.ClaimSets, func(id string) bool { return met[id] }) {
		return nil
	}
	return first
}

func (m Meta) allows(c format.Credential) bool {
	spellings := slices.Concat(c.Format.Codec().TypeValues(c.Type)...)
	isType := func(name string) bool { return slices.Contains(spellings, name) }
	switch c.Format.Traits().Typing {
	case format.ByVCT:
		return slices.ContainsFunc(m.VCTValues, isType)
	case format.ByW3CTypes:
		return anyOption(m.TypeValues, isType)
	}
	return false
}

func (c Claim) match(root any) error {
	found := c.Path.find(root)
	if len(found) == 0 {
		return refusal.New(refusal.MissingClaim, "The presentation lacks the claim %q.", c.Path)
	}
	// Comparing is safe, because Validate allows scalars only.
	if c.Values != nil && !slices.ContainsFunc(c.Values, func(v json.RawMessage) bool { return slices.Contains(found, decode(v)) }) {
		return refusal.New(refusal.WrongClaimValue, "The claim %q does not have a value that was asked for.", c.Path)
	}
	return nil
}

func anyOption(options [][]string, holds func(string) bool) bool {
	return slices.ContainsFunc(options, func(option []string) bool { return all(option, holds) })
}
