package grant

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"maps"
	"math"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Claims are a credential's values, by claim name.
type Claims map[string]json.RawMessage

// With returns the claims overlaid with changes. A null in changes removes a claim.
func (c Claims) With(changes Claims) Claims {
	merged := Claims{}
	maps.Copy(merged, c)
	maps.Copy(merged, changes)
	return merged
}

// Check validates claims against the definitions, and returns them without the empty ones.
func (ds Definitions) Check(c *fault.Check, claims Claims) Claims {
	checked := Claims{}
	for _, d := range ds {
		raw := bytes.TrimSpace(claims[d.Name])
		if len(raw) == 0 || string(raw) == "null" || string(raw) == `""` {
			if d.Required {
				c.Add(d.Field(), "%s is required.", claimName{d.Label, d.Name})
			}
			continue
		}
		value, problem := d.Type.check(raw)
		if problem != "" {
			c.Add(d.Field(), problem, claimName{d.Label, d.Name})
		} else if err := format.CheckClaimValue(d.Name, value); err != nil {
			c.Add(d.Field(), "%s", err)
		}
		checked[d.Name] = value
	}
	for _, name := range slices.Sorted(maps.Keys(claims)) {
		if _, defined := ds.Find(name); !defined {
			c.Add("claims", "The claim %.64q is not one that can be given for this type.", name)
		}
	}
	return checked
}

// Known returns only the claims that are defined, for values stored before the type was edited.
func (ds Definitions) Known(claims Claims) Claims {
	known := Claims{}
	for _, d := range ds {
		if value, ok := claims[d.Name]; ok {
			known[d.Name] = value
		}
	}
	return known
}

// claimName names a claim for both a person, who knows its label, and a program, which knows its name.
type claimName struct{ label, name string }

func (n claimName) String() string {
	if n.label == n.name {
		return n.name
	}
	return n.label + " (" + n.name + ")"
}

// WithoutClaimNames turns "Course date (course_date) is required" into "Course date is required", for a page.
func WithoutClaimNames(problem *fault.Error) *fault.Error {
	labelOnly := func(arg any) any {
		if claim, ok := arg.(claimName); ok {
			return claim.label
		}
		return arg
	}
	plain := *problem
	plain.Message = problem.Message.MapArgs(labelOnly)
	plain.Fields = slices.Clone(problem.Fields)
	for i, field := range plain.Fields {
		plain.Fields[i].Message = field.Message.MapArgs(labelOnly)
	}
	return &plain
}

// check returns the value as it will be stored, or a sentence that says what is wrong with it, with %s for the claim.
func (t ClaimType) check(raw json.RawMessage) (json.RawMessage, message.Key) {
	var value any
	if json.Unmarshal(raw, &value) != nil {
		return nil, t.wanted()
	}
	text, isText := value.(string)
	var fits bool
	switch t {
	case String:
		fits = isText
	case Number:
		_, fits = value.(float64)
	case Boolean:
		_, fits = value.(bool)
	case Date:
		_, fits = ParseDate(text)
	case Object:
		_, fits = value.(map[string]any)
	case Array:
		_, fits = value.([]any)
	case PDF:
		fits = isPDF(text)
	}
	if !fits {
		return nil, t.wanted()
	}
	if problem := signable(value); problem != "" {
		return nil, problem
	}
	stored, err := json.Marshal(value)
	if err != nil {
		return nil, t.wanted()
	}
	return stored, ""
}

func (t ClaimType) wanted() message.Key {
	return map[ClaimType]message.Key{
		String:  "%s must be text.",
		Number:  "%s must be a number, such as 12 or 7.5.",
		Boolean: "%s must be true or false.",
		Date:    "%s must be a date, such as 2026-03-31.",
		Object:  `%s must be a JSON object, such as {"town": "Riverside"}.`,
		Array:   "%s must be a list.",
		PDF:     "%s must be a link to a PDF, or a PDF in base64.",
	}[t]
}

// signable says why a value would not survive storing and signing unchanged, or gives "".
func signable(value any) message.Key {
	switch v := value.(type) {
	case string:
		if !fault.IsText(v) {
			return "%s holds characters that are not text."
		}
	case float64:
		if math.Abs(v) >= 1<<53 {
			return "%s holds a number too large to keep exactly; use text for it."
		}
	case []any:
		for _, item := range v {
			if problem := signable(item); problem != "" {
				return problem
			}
		}
	case map[string]any:
		for key, item := range v {
			if problem := cmp.Or(signable(key), signable(item)); problem != "" {
				return problem
			}
		}
	}
	return ""
}

// ParseDate reads a date claim: a day, or an RFC 3339 time.
func ParseDate(text string) (time.Time, bool) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		t, err = time.Parse(time.RFC3339, text)
	}
	return t, err == nil
}

func isPDF(text string) bool {
	u, err := url.Parse(text)
	if err == nil && (u.Scheme == "https" || u.Scheme == "http") && u.Host != "" {
		return true
	}
	content, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(text, "data:application/pdf;base64,"))
	return err == nil && bytes.HasPrefix(content, []byte("%PDF-"))
}
