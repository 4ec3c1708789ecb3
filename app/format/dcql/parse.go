package dcql

import (
	"encoding/json"
	"regexp"
	"slices"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
		if err := c.validate(); err != nil {
			return err
		}
	}
	if givenEmpty(q.Sets) || slices.ContainsFunc(q.Sets, func(s Set) bool { return !validOptions(s.Options, ids) }) {
		return fault.Invalid("The query's credential_sets must list options made of its credentials' ids.")
	}
	return nil
}

func (c Credential) validate() error {
	switch {
	case !c.Format.Valid():
		return fault.Invalid("The query for %q must have the format %s.", c.ID, format.Choices())
	case c.Format.Traits().Typing == format.ByVCT && len(c.Meta.VCTValues) == 0:
		return fault.Invalid("The query for %q needs meta.vct_values.", c.ID)
	case c.Format.Traits().Typing == format.ByW3CTypes && (len(c.Meta.TypeValues) == 0 || slices.ContainsFunc(c.Meta.TypeValues, isEmpty)):
		return fault.Invalid("The query for %q needs meta.type_values.", c.ID)
	case c.TrustedAuthorities != nil:
		return fault.Invalid("The query for %q cannot use trusted_authorities: only this organisation's credentials are accepted.", c.ID)
	case c.HolderBinding != nil && !*c.HolderBinding:
		return fault.Invalid("The query for %q cannot waive holder binding.", c.ID)
	case givenEmpty(c.Claims):
		return fault.Invalid("The query for %q has an empty list of claims.", c.ID)
	}
	ids := map[string]bool{}
	for _, claim := range c.Claims {
		switch {
		case (claim.ID != "" || c.ClaimSets != nil) && (!idPattern.MatchString(claim.ID) || ids[claim.ID]):
			return fault.Invalid("The query for %q has a claim whose id is missing, repeated or not valid.", c.ID)
		case !claim.Path.valid():
			return fault.Invalid("The query for %q has a claim whose path is not a list of names, indexes and nulls.", c.ID)
		case givenEmpty(claim.Values) || slices.ContainsFunc(claim.Values, notScalar):
			return fault.Invalid("The query for %q has a claim whose values are not strings, integers or booleans.", c.ID)
		}
		ids[claim.ID] = true
	}
	if c.ClaimSets != nil && !validOptions(c.ClaimSets, ids) {
		return fault.Invalid("The query for %q has claim_sets that are not made of its claims' ids.", c.ID)
	}
	return nil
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
