package sheet

import (
	"slices"
	"strings"
)

// Fact is something that a card or certificate says of itself.
type Fact int

const (
	NoFact Fact = iota
	ObtainedOn
	LastDay
	AwardedBy
	Number
	Outcome  // its status, or whether it was passed
	Validity // how long it lasts
)

// factHeadings are the usual headings of each fact, the surest first.
var factHeadings = map[Fact][]string{
	ObtainedOn: {
		"obtained on", "obtained", "date obtained", "day obtained", "issued on", "issue date", "date issued", "date of issue", "awarded on", "date awarded",
		"award date", "passed on", "date passed", "completed on", "date completed", "completion date", "date of completion", "valid from",
	},
	LastDay: {
		"last day", "expiry date", "expiry", "expires", "expires on", "expiration date", "expiration", "date of expiry", "exp date", "valid until", "valid to",
		"valid till", "valid through", "renewal date", "renewal due", "renew by", "exp", "expire date", "good through", "good until", "next due", "refresher due", "refresher date",
		"next refresher", "recert date", "recert due", "recertification date", "recertification due", "retraining due",
		"gültig bis", "ablaufdatum", "date d'expiration", "fecha de caducidad",
	},
	AwardedBy: {"awarded by", "awarding body", "training body", "issuing body", "certifying body", "issuing authority", "issued by", "training provider", "provider"},
	Outcome:   {"credential status", "status", "result", "outcome", "pass fail"},
	Validity:  {"valid for", "validity", "validity period", "refresher period", "renewal period", "frequency"},
	Number: {
		"licence number", "license number", "certificate number", "card number", "registration number", "licence no", "license no", "certificate no",
		"cert no", "card no", "number",
	},
}

var (
	// pastVerbs head a yes or no as often as the day obtained, so they count only over dates.
	pastVerbs = []string{"passed", "completed", "issued", "awarded", "achieved"}
	// verdictWords head a column that says yes or no of the qualification in its row.
	verdictWords = strings.Fields("passed completed complete valid current indate competent achieved attended")
	// endings say what a column holds only after a qualification's name: "First aid due".
	endings = map[string]Fact{"due": LastDay, "duedate": LastDay, "renewal": LastDay, "date": NoFact}
	// thingNames are what people call a credential, as keys.
	thingNames = []string{"", "card", "certificate", "cert", "certification", "licence", "license", "qualification", "credential", "ticket"}
)

// Find returns the column of a fact, or -1. It takes a usual heading, or else one with only a remark in brackets or the thing's name
// beside it: "Card expiry (dd/mm/yy)". "Passport expiry" is not taken, unless the thing is Passport.
func (fact Fact) Find(headings []string, thing string, holdsDates func(column int) bool) int {
	for _, name := range factHeadings[fact] {
		if column := slices.IndexFunc(headings, func(heading string) bool { return Key(heading) == Key(name) }); column >= 0 {
			return column
		}
	}
	for _, name := range factHeadings[fact] {
		for column, heading := range headings {
			before, after, found := strings.Cut(Key(WithoutRemark(heading)), Key(name))
			if found && slices.Contains(thingNames, strings.TrimPrefix(before+after, Key(thing))) {
				return column
			}
		}
	}
	for column, heading := range headings {
		if fact == ObtainedOn && slices.Contains(pastVerbs, Key(heading)) && holdsDates(column) {
			return column
		}
	}
	return -1
}

// FactIn splits a heading such as "First aid (expiry date)" into what it is about and the fact that ends it, which may be none.
func FactIn(heading string) (thing string, fact Fact) {
	const separators = " -–:/(["
	for at, r := range heading { // so the longest name of a fact is tried first
		if at == 0 || !strings.ContainsRune(separators, r) {
			continue
		}
		ending := Key(heading[at:])
		for fact, names := range factHeadings {
			if slices.ContainsFunc(names, func(name string) bool { return Key(name) == ending }) || fact == ObtainedOn && slices.Contains(pastVerbs, ending) {
				return strings.TrimRight(heading[:at], separators), fact
			}
		}
		if fact, known := endings[ending]; known {
			return strings.TrimRight(heading[:at], separators), fact
		}
	}
	return heading, NoFact
}

// IsVerdict reports whether a heading such as "Passed?" asks if the qualification in its row is held.
func IsVerdict(heading string) bool {
	return slices.Contains(verdictWords, Key(WithoutRemark(heading)))
}

// DatesIn says whether a title such as "Training matrix (expiry dates)" names last days or days obtained. If it names both or neither, it gives NoFact.
func DatesIn(title string) Fact {
	last := hasWord(title, strings.Fields("expiry expiries expires expiration renewal renewals until"))
	obtained := hasWord(title, pastWords)
	switch {
	case last && !obtained:
		return LastDay
	case obtained && !last:
		return ObtainedOn
	}
	return NoFact
}

var qualificationHeadings = strings.Fields(`qualification qualifications qualificationname qualificationtype credential credentialtype credentialname
	course coursename coursetitle training trainingname trainingcourse certificate certificatetype certification licencetype licensetype ticket
	tickettype competency competence skill module qualifikation schulung formation`)

// NamesQualification reports whether a column's cells say which qualification each row is about.
func NamesQualification(heading string) bool {
	return slices.Contains(qualificationHeadings, Key(WithoutRemark(heading)))
}
