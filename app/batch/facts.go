package batch

import (
	"cmp"
	"slices"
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

// factHeadings are the usual headings of each fact, the surest first.
var factHeadings = map[string][]string{
	ObtainedOn: {
		"obtained on", "obtained", "date obtained", "day obtained", "issued on", "issue date", "date issued", "date of issue", "awarded on", "date awarded",
		"award date", "passed on", "date passed", "completed on", "date completed", "completion date", "date of completion", "valid from",
	},
	LastDay: {
		"last day", "expiry date", "expiry", "expires", "expires on", "expiration date", "expiration", "date of expiry", "exp date", "valid until", "valid to",
		"valid till", "valid through", "renewal date", "renewal due", "renew by", "gültig bis", "ablaufdatum", "date d'expiration", "fecha de caducidad",
	},
	AwardedBy: {"awarded by", "awarding body", "training body", "issuing body", "certifying body", "issuing authority", "issued by", "training provider"},
	Number: {
		"licence number", "license number", "certificate number", "card number", "registration number", "licence no", "license no", "certificate no",
		"cert no", "card no", "number",
	},
}

// pastVerbs head a yes or no as often as the day obtained, so they count only over dates.
var pastVerbs = []string{"passed", "completed", "issued", "awarded", "achieved"}

// guessFacts takes a usual heading, or else one with only a remark in brackets or the thing's name beside it: "Card expiry (dd/mm/yy)".
// "Passport expiry" is not taken, unless the type is Passport.
func guessFacts(l Layout, t grant.Type) (columns []Column) {
	for _, fact := range FactClaims {
		usual := factHeadings[fact.Name]
		source := l.find(usual...)
		if source == "" {
			source = findWithin(l, usual, t)
		}
		if source == "" && fact.Name == ObtainedOn {
			dated := slices.DeleteFunc(slices.Clone(l.Headings), func(h Heading) bool { return !h.Dates })
			source = Layout{Headings: dated}.find(pastVerbs...)
		}
		if source != "" {
			columns = append(columns, Column{Source: source, Target: []string{fact.Name}})
		}
	}
	return columns
}

// thingNames are what people call a credential, as keys.
var thingNames = []string{"card", "certificate", "cert", "certification", "licence", "license", "qualification", "credential", "ticket"}

// findWithin returns the first heading that is one of names, but for a remark and what it is about.
func findWithin(l Layout, names []string, t grant.Type) string {
	things := append([]string{""}, thingNames...)
	for _, name := range names {
		for _, heading := range l.Names() {
			before, after, found := strings.Cut(sheet.Key(sheet.WithoutRemark(heading)), sheet.Key(name))
			about := strings.TrimPrefix(before+after, sheet.Key(t.Label))
			if found && slices.Contains(things, about) {
				return heading
			}
		}
	}
	return ""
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
