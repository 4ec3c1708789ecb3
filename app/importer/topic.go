package importer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/sheet"
)

// topic is what a heading would mean in a grid.
type topic struct {
	thing  string // the qualification, or "" for a fact that stands alone
	fact   sheet.Fact
	months int // of validity, as in "First aid (3 years)"
}

// repeatMark is how the reader, or the sheet's author, tells apart columns of one name.
var repeatMark = regexp.MustCompile(`\s*\(?\d{1,2}\)?$`)

func withoutRepeatMark(heading string) string { return repeatMark.ReplaceAllString(heading, "") }

func topicOf(heading string, types []grant.Type) topic {
	if findType(types, heading) >= 0 {
		return topic{thing: heading}
	}
	if thing, fact := sheet.FactIn("_ " + withoutRepeatMark(sheet.WithoutRemark(heading))); thing == "_" {
		return topic{fact: fact}
	}
	var t topic
	for _, remark := range bracketed.FindAllString(heading, -1) {
		if months := monthsIn(remark, ""); months > 0 {
			heading, t.months = strings.TrimSpace(strings.Replace(heading, remark, "", 1)), months
		}
	}
	t.thing, t.fact = sheet.FactIn(heading)
	return t
}

// topicsOf reads each heading. A fact that stands alone is about the qualification before it, if there is one: "First aid, Expiry, Forklift, Expiry".
func topicsOf(f *sheet.File, types []grant.Type, isQualification func(column int, t topic) bool) []topic {
	topics := make([]topic, len(f.Columns))
	previous := ""
	for column, heading := range f.Columns {
		t := topicOf(heading, types)
		switch {
		case t.thing == "" && t.fact != sheet.NoFact:
			t.thing = previous
		case isQualification(column, t):
			previous = t.thing
		default:
			previous = ""
		}
		topics[column] = t
	}
	return topics
}

var (
	bracketed = regexp.MustCompile(`[(\[][^)\]]*[)\]]`)
	period    = regexp.MustCompile(`^(?:every|validfor|valid)?(\d{1,3})?([a-z]*)$`)
)

// monthsIn reads a period such as "3 years" or "annual", and gives 0 for anything else. A bare number is in the unit that its heading names.
func monthsIn(text, heading string) int {
	found := period.FindStringSubmatch(sheet.Key(text))
	if found == nil || strings.ContainsAny(text, ".,/") {
		return 0
	}
	count, _ := strconv.Atoi(found[1]) // 0 if there is none
	unit := found[2]
	if unit == "" {
		unit = sheet.Key(bracketed.FindString(heading))
	}
	switch {
	case found[1] == "" && slices.Contains([]string{"annual", "annually", "yearly"}, unit):
		return 12
	case slices.Contains([]string{"y", "yr", "yrs", "year", "years", "yearly"}, unit):
		return count * 12
	case slices.Contains([]string{"m", "mth", "mths", "month", "months", "monthly"}, unit):
		return count
	}
	return 0
}
