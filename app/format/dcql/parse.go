package dcql

import (
	"encoding/json"
	"regexp"
	"slices"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const maxBytes = 64 << 10

var idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// Parse reads and validates a query. Unknown members are ignored, as the specification asks.
func Parse(raw []byte) (Query, error) {
	if len(raw) > maxBytes {
		return Query{}, fault.TooLarge("The query is larger than %d bytes.", maxBytes)
	}
	var q Query
	if json.Unmarshal(raw, &q) != nil {
		return Query{}, fault.Invalid("The query does not have the form of DCQL.")
	}
	if err := q.Validate(); err != nil {
		return Query{}, err
	}
	return q, nil
}

// Validate refuses a query that breaks DCQL's rules or that Laurel cannot check.
func (q Query) Validate() error {
	if len(q.Credentials) == 0 {
		return fault.Invalid("The query must ask for at least one credential.")
	}
	ids := map[string]bool{}
	for i, c := range q.Credentials {
		if !idPattern.MatchString(c.ID) || ids[c.ID] {
			return fault.Invalid(`Credential %d of the query needs an id of its own, made of letters, digits, "_" and "-".`, i+1)
		}
		ids[c.ID] = true
		if problem := c.problem(); problem != "" {
			return fault.Invalid("The query for %q %s.", c.ID, problem)
		}
	}
	if givenEmpty(q.Sets) || slices.ContainsFunc(q.Sets, func(s Set) bool { return !validOptions(s.Options, ids) }) {
		return fault.Invalid("The query's credential_sets must list options made of its credentials' ids.")
	}
	return nil
}

func (c Credential) problem() string {
	switch {
	case !c.Format.Valid():
		return "must have the format " + format.Choices().In(message.English)
	case c.Format.Traits().Typing == format.ByVCT && len(c.Meta.VCTValues) == 0:
		return "needs meta.vct_values"
	case c.Format.Traits().Typing == format.ByW3CTypes && (len(c.Meta.TypeValues) == 0 || slices.ContainsFunc(c.Meta.TypeValues, isEmpty)):
		return "needs meta.type_values"
	case c.TrustedAuthorities != nil:
		return "cannot use trusted_authorities: only this organisation's credentials are accepted"
	case c.HolderBinding != nil && !*c.HolderBinding:
		return "cannot waive holder binding"
	case givenEmpty(c.Claims):
		return "has an empty list of claims"
	}
	ids := map[string]bool{}
	for _, claim := range c.Claims {
		switch {
		case (claim.ID != "" || c.ClaimSets != nil) && (!idPattern.MatchString(claim.ID) || ids[claim.ID]):
			return "has a claim whose id is missing, repeated or not valid"
		case !claim.Path.valid():
			return "has a claim whose path is not a list of names, indexes and nulls"
		case givenEmpty(claim.Values) || slices.ContainsFunc(claim.Values, notScalar):
			return "has a claim whose values are not strings, integers or booleans"
		}
		ids[claim.ID] = true
	}
	if c.ClaimSets != nil && !validOptions(c.ClaimSets, ids) {
		return "has claim_sets that are not made of its claims' ids"
	}
	return ""
}

func validOptions(options [][]string, ids map[string]bool) bool {
	return len(options) > 0 && !slices.ContainsFunc(options, func(option []string) bool {
		return len(option) == 0 || !all(option, func(id string) bool { return ids[id] })
	})
}

func notScalar(raw json.RawMessage) bool {
	switch value := decode(raw).(type) {
	case string, bool:
		return false
	case float64:
		return !isInteger(value)
	}
	return true
}

func isEmpty(list []string) bool { return len(list) == 0 }

func givenEmpty[T any](list []T) bool { return list != nil && len(list) == 0 }
