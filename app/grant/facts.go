package grant

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Facts are what a card or certificate says of itself, whatever its type. Any may be empty until a grant is made.
// Invitations store them as this JSON.
type Facts struct {
	ObtainedOn calendar.Day `bun:"obtained_on,nullzero" json:"obtainedOn,omitzero"`
	LastDay    calendar.Day `bun:"last_day,nullzero" json:"lastDay,omitzero"` // a grant without one never expires
	// AwardedBy is the outside body that awarded it. With one, the organisation says only that it has checked it.
	AwardedBy string `bun:"awarded_by" json:"awardedBy,omitzero"`
	Number    string `bun:"number" json:"number,omitzero"` // of the licence or card
}

// The names of a grant's facts in forms, in faults and in signed copies. A copy has its own way to give the last day.
const (
	HolderNameField = "holder_name"
	ObtainedOnField = "obtained_on"
	LastDayField    = "last_day"
	AwardedByField  = "awarded_by"
	NumberField     = "number"
)

const maxFact = 200

// FactsFromForm reads the facts from a form, through get.
func FactsFromForm(get func(field string) string) Facts {
	return Facts{
		ObtainedOn: calendar.Day(get(ObtainedOnField)), LastDay: calendar.Day(get(LastDayField)),
		AwardedBy: get(AwardedByField), Number: get(NumberField),
	}
}

// Check validates the facts, and returns them tidied.
func (f Facts) Check(c *fault.Check, today calendar.Day) Facts {
	f.ObtainedOn = calendar.Day(strings.TrimSpace(string(f.ObtainedOn)))
	f.LastDay = calendar.Day(strings.TrimSpace(string(f.LastDay)))
	f.AwardedBy = c.Line(AwardedByField, "awarding body", f.AwardedBy, maxFact)
	f.Number = c.Line(NumberField, "number", f.Number, maxFact)
	switch {
	case f.ObtainedOn == "":
	case !f.ObtainedOn.Valid():
		c.Add(ObtainedOnField, "The day obtained must be a date, such as 2026-03-31.")
	case f.ObtainedOn > today:
		c.Add(ObtainedOnField, "The day obtained cannot be in the future.")
	}
	switch {
	case f.LastDay == "":
	case !f.LastDay.Valid() || f.LastDay >= "9999":
		c.Add(LastDayField, "The last day must be a date, such as 2029-03-30.")
	case f.ObtainedOn.Valid() && f.LastDay < f.ObtainedOn:
		c.Add(LastDayField, "The last day cannot be before the day obtained.")
	}
	return f
}

// CheckHolderName checks and trims the name that a grant is to bear. It may be empty.
func CheckHolderName(c *fault.Check, name string) string {
	return c.Line(HolderNameField, "holder's name", name, maxFact)
}

// Complete fills in the dates that checked facts leave out: obtained today, and lasting as long as the type does.
// What has already run out was not obtained today, so it counts as obtained on its last day.
func (t Type) Complete(f Facts, today calendar.Day) Facts {
	if f.ObtainedOn == "" {
		f.ObtainedOn = min(today, cmp.Or(f.LastDay, today))
	}
	f.LastDay = cmp.Or(f.LastDay, t.LastDay(f.ObtainedOn))
	return f
}

// factClaims are the facts as a signed copy carries them.
var factClaims = Definitions{
	{Name: HolderNameField, Label: "Name", Type: String},
	{Name: ObtainedOnField, Label: "Obtained on", Type: Date, Required: true},
	{Name: AwardedByField, Label: "Awarded by", Type: String},
	{Name: NumberField, Label: "Number", Type: String},
}

// Signed lists all that a copy of the type may carry: its claims, and then each fact unless a claim has its name.
func (t Type) Signed() Definitions {
	signed := slices.Clone(t.Claims)
	for _, fact := range factClaims {
		if _, taken := t.Claims.Find(fact.Name); !taken {
			signed = append(signed, fact)
		}
	}
	return signed
}

// ownClaim reports whether a name is that of a claim, which the grant has or its type defines, and so not that of a fact.
func (g Grant) ownClaim(name string) bool {
	_, defined := g.Type.Claims.Find(name)
	return defined || g.Claims[name] != nil
}

// SignedClaims is what a copy of the grant says.
func (g Grant) SignedClaims() Claims {
	claims := g.Claims.With(nil)
	facts := map[string]string{HolderNameField: g.HolderName, ObtainedOnField: string(g.ObtainedOn), AwardedByField: g.AwardedBy, NumberField: g.Number}
	for name, value := range facts {
		if value != "" && !g.ownClaim(name) {
			claims[name] = encode(value)
		}
	}
	return claims
}

// FactsIn reads back the facts that a copy of the grant discloses.
func (g Grant) FactsIn(disclosed Claims) (holderName string, f Facts) {
	get := func(name string) (text string) {
		if !g.ownClaim(name) {
			_ = json.Unmarshal(disclosed[name], &text) // one that was withheld stays empty
		}
		return text
	}
	return get(HolderNameField), Facts{ObtainedOn: calendar.Day(get(ObtainedOnField)), AwardedBy: get(AwardedByField), Number: get(NumberField)}
}
