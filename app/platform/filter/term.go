// Package filter reads the list conventions of the offers API, and turns them into SQL.
//
// A filter is filter.column=[$and:|$or:][$not:][$operator:]value. Whatever cannot be understood is
// refused, never ignored, since ignoring it would widen a list that someone may be about to revoke.
package filter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Operator is a way of comparing a column with a value.
type Operator string

const (
	Equal      Operator = "$eq"
	Greater    Operator = "$gt"
	AtLeast    Operator = "$gte"
	Less       Operator = "$lt"
	AtMost     Operator = "$lte"
	Null       Operator = "$null"
	In         Operator = "$in"
	Between    Operator = "$btw"
	Like       Operator = "$ilike"
	StartsWith Operator = "$sw"
	Contains   Operator = "$contains"
	FullText   Operator = "$fulltext"
)

// Operators lists them all.
var Operators = []Operator{Equal, Greater, AtLeast, Less, AtMost, Null, In, Between, Like, StartsWith, Contains, FullText}

// Term is one condition on a column.
type Term struct {
	Or       bool // joined to the term before it by OR, which binds less tightly than AND
	Not      bool
	Operator Operator
	Value    string // as it was written; commas divide it only where the operator takes several
}

var operatorPattern = regexp.MustCompile(`^(\$[A-Za-z]+)(?::|$)`)

// ParseTerm reads the text after a filter's equals sign.
func ParseTerm(text string) (Term, error) {
	t := Term{Operator: Equal}
	text, t.Or = strings.CutPrefix(text, "$or:")
	if !t.Or {
		text = strings.TrimPrefix(text, "$and:")
	}
	text, t.Not = strings.CutPrefix(text, "$not:")
	if rest, like := strings.CutPrefix(text, "like:"); like {
		t.Operator, text = Like, rest
	} else if match := operatorPattern.FindStringSubmatch(text); match != nil {
		t.Operator, text = Operator(match[1]), text[len(match[0]):]
		if t.Operator == "$like" {
			t.Operator = Like
		}
		if t.Operator != Null && match[0] == match[1] && slices.Contains(Operators, t.Operator) {
			return Term{}, fault.Invalid("%s needs a value, as in %[1]s:value.", match[1])
		}
	}
	t.Value = text
	switch {
	case !slices.Contains(Operators, t.Operator):
		return Term{}, fault.Invalid("%.40s is not an operator here. To match text that starts with a dollar sign, put $eq: before it.", t.Operator)
	case t.Operator == Null && t.Value != "":
		return Term{}, fault.Invalid("$null takes no value. For the opposite, write $not:$null.")
	case t.Operator == Between && len(t.values()) != 2:
		return Term{}, fault.Invalid("$btw takes two values, as in $btw:a,b.")
	}
	return t, nil
}

// String writes the term so that ParseTerm reads it back.
func (t Term) String() string {
	text := string(t.Operator)
	if t.Operator != Null {
		text += ":" + t.Value
	}
	if t.Not {
		text = "$not:" + text
	}
	if t.Or {
		text = "$or:" + text
	}
	return text
}

func (t Term) values() []string { return strings.Split(t.Value, ",") }
