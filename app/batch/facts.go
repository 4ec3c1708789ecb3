package batch

import (
	"cmp"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

// The targets of the columns that give a credential's facts. No claim can have such a name.
const (
	ObtainedOn = "facts." + grant.ObtainedOnField
	LastDay    = "facts." + grant.LastDayField
	AwardedBy  = "facts." + grant.AwardedByField
	Number     = "facts." + grant.NumberField
)

// FactClaims describes the facts as claims, so that their columns are matched, changed and read in the same way.
var FactClaims = grant.Definitions{
	{Name: ObtainedOn, Label: "Obtained on", Type: grant.Date},
	{Name: LastDay, Label: "Last day", Type: grant.Date},
	{Name: AwardedBy, Label: "Awarded by", Type: grant.String},
	{Name: Number, Label: "Number", Type: grant.String},
}

var factsOfSheet = map[string]sheet.Fact{ObtainedOn: sheet.ObtainedOn, LastDay: sheet.LastDay, AwardedBy: sheet.AwardedBy, Number: sheet.Number}

func guessFacts(l Layout, t grant.Type) (columns []Column) {
	for _, fact := range FactClaims {
		if n := factsOfSheet[fact.Name].Find(l.Names(), t.Label, func(column int) bool { return l.Headings[column].Dates }); n >= 0 {
			columns = append(columns, Column{Source: l.Headings[n].Name, Target: []string{fact.Name}})
		}
	}
	return columns
}

// matchFacts checks the columns of the facts against the file.
func (r *recipe) matchFacts(c *fault.Check) {
	for _, col := range r.Plan.Mapping.Facts {
		// A column that also gives a claim has had its question about dates answered there.
		for _, claim := range r.fillers {
			if claim.Source == col.Source {
				col.DateOrder = cmp.Or(col.DateOrder, claim.DateOrder)
			}
		}
		if f, ok := r.newFiller(c, col, grant.Type{Label: r.kind.Label, Claims: FactClaims}); ok {
			r.factFillers = append(r.factFillers, f)
		}
	}
}

// facts reads and checks a row's facts, as its offer will.
func (r *recipe) facts(row Row, refuse func(column, message string)) grant.Facts {
	texts, columns := map[string]string{}, map[string]string{} // by the fact's own field
	for _, f := range r.factFillers {
		field := strings.TrimPrefix(f.claim.Name, "facts.")
		columns[field] = f.Source
		value, err := f.value(row)
		if err != nil {
			refuse(f.Source, err.Error())
		} else if value != nil {
			texts[field] = f.claim.ToText(value)
		}
	}
	var c fault.Check
	o := offer.Offer{Org: r.by.Org, Type: r.kind}
	o.SetFacts(&c, grant.FactsFromForm(func(field string) string { return texts[field] }), r.now)
	if refusal := fault.As(c.Err()); refusal != nil {
		for _, problem := range refusal.Fields {
			refuse(columns[problem.Field], problem.Message.String())
		}
	}
	return o.Facts
}
