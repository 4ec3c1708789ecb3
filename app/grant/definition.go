package grant

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// ClaimType is the kind of value that a claim holds.
type ClaimType string

const (
	String  ClaimType = "string"
	Number  ClaimType = "number"
	Boolean ClaimType = "boolean"
	Date    ClaimType = "date"
	Object  ClaimType = "object"
	Array   ClaimType = "array"
	PDF     ClaimType = "pdf"
)

// ClaimTypes lists them all.
var ClaimTypes = []ClaimType{String, Number, Boolean, Date, Object, Array, PDF}

// MaxClaims is the most claims that a type may define.
const MaxClaims = 50

// Definition describes one claim of a type. It is stored as this JSON.
type Definition struct {
	Name     string    `json:"name"`
	Label    string    `json:"label"`
	Type     ClaimType `json:"type"`
	Required bool      `json:"required"`
	Hidden   bool      `json:"hidden"` // never on a public page or in mail
	Ask      bool      `json:"ask"`    // the requester is asked for it
}

// Field is the name of the claim's input in forms and in faults.
func (d Definition) Field() string { return "claims." + d.Name }

// Definitions are a type's claims, in the order they are shown.
type Definitions []Definition

// Find returns the definition with a name.
func (ds Definitions) Find(name string) (Definition, bool) {
	i := slices.IndexFunc(ds, func(d Definition) bool { return d.Name == name })
	if i < 0 {
		return Definition{}, false
	}
	return ds[i], true
}

// Asked returns the claims that a requester is asked for.
func (ds Definitions) Asked() Definitions {
	return slices.DeleteFunc(slices.Clone(ds), func(d Definition) bool { return !d.Ask })
}

// Optional returns the same claims with none required.
func (ds Definitions) Optional() Definitions {
	optional := slices.Clone(ds)
	for i := range optional {
		optional[i].Required = false
	}
	return optional
}

// DefinitionField is the name of one input of the nth definition, from 0.
func DefinitionField(n int, part string) string { return fmt.Sprintf("claims.%d.%s", n, part) }

var namePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)

func (ds Definitions) check(c *fault.Check) Definitions {
	if len(ds) > MaxClaims {
		c.Add("claims", "A type can have at most %d claims.", MaxClaims)
		return nil
	}
	checked := Definitions{}
	for i, d := range ds {
		d.Label = cmp.Or(c.Line(DefinitionField(i, "label"), "label of claim %d", d.Label, 100, i+1), d.Name)
		d.Type = cmp.Or(d.Type, String)
		_, repeated := checked.Find(d.Name)
		field := DefinitionField(i, "name")
		switch {
		case !namePattern.MatchString(d.Name):
			c.Add(field, "The name of claim %d must start with a letter and hold only letters, digits and underscores, such as course_date.", i+1)
		case format.CheckClaimName(d.Name) != nil || (format.TextOnly(d.Name) && d.Type != String):
			c.Add(field, "The claim name %q has a meaning of its own in wallets. Choose another, such as credential_%s.", d.Name, d.Name)
		case repeated:
			c.Add(field, "Two claims are named %q.", d.Name)
		}
		if !slices.Contains(ClaimTypes, d.Type) {
			c.Add(DefinitionField(i, "type"), "The type of claim %d must be string, number, boolean, date, object, array or pdf.", i+1)
		}
		checked = append(checked, d)
	}
	return checked
}
