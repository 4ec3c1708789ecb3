package filter_test

import (
	"database/sql"
	"math/rand/v2"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
)

func TestTermsAreReadAsDocumented(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]filter.Term{
		"did:key:z6":          {Operator: filter.Equal, Value: "did:key:z6"},
		"$5":                  {Operator: filter.Equal, Value: "$5"},
		"$eq:$not:like:x":     {Operator: filter.Equal, Value: "$not:like:x"},
		"like:John":           {Operator: filter.Like, Value: "John"},
		"$not:$like:John Doe": {Not: true, Operator: filter.Like, Value: "John Doe"},
		"$or:$not:$null":      {Or: true, Not: true, Operator: filter.Null},
		"$and:$btw:a,b":       {Operator: filter.Between, Value: "a,b"},
	} {
		got, err := filter.ParseTerm(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
	for _, text := range []string{"$regex:x", "$not:$not:x", "$not:$or:x", "$gt", "$btw:a", "$btw:a,b,c", "$null:x", "$EQ:x", "$not"} {
		_, err := filter.ParseTerm(text)
		require.True(t, fault.Is(err, fault.KindInvalid), text)
	}
}

var (
	columns = filter.Columns{
		"id": filter.Of(filter.UUID, "x"), "text": filter.Of(filter.Text, "x"), "lower": filter.Of(filter.Lower, "x"), "did": filter.Of(filter.DID, "x"),
		"time": filter.Of(filter.Time, "x"), "array": filter.Of(filter.Array, "x"), "words": filter.Of(filter.Words, "x"),
	}
	builder = bun.NewDB(&sql.DB{}, pgdialect.New())
	literal = regexp.MustCompile(`'(?:[^']|'')*'`)
	ourSQL  = regexp.MustCompile(`^(?:SELECT|WHERE|FROM|EXISTS|AND|OR|IN|IS|NOT|NULL|TRUE|I?LIKE|BETWEEN|x|item|unnest|lower|cardinality|to_char|text|tsquery|true|false|[ 0(),:*<=>@&~])*$`)
)

// requireOnlyData fails if any of a term's text ends up outside a string literal, on any kind of column.
func requireOnlyData(t *testing.T, text string) {
	for name := range columns {
		query := builder.NewSelect()
		if err := columns.Where(query, filter.Query{Filters: map[string][]string{name: {text, text}}}); err != nil {
			require.True(t, fault.Is(err, fault.KindInvalid), "%v", err)
			continue
		}
		require.Regexp(t, ourSQL, literal.ReplaceAllString(query.String(), ""), "%s=%q", name, text)
	}
}

func TestAnyTermReadsBackAndIsOnlyEverData(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 4))
	pieces := []string{"'", `"`, `\`, "%", "_", ":", "?", "?0", "$not:", "$eq:", "like:", ";--", ")", "é", "DROP", "did:", "2027-03-31", "{", " "}
	value := func() string {
		var text strings.Builder
		for range random.IntN(6) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		return text.String()
	}
	for range 1000 {
		term := filter.Term{Or: random.IntN(2) == 0, Not: random.IntN(2) == 0, Operator: filter.Operators[random.IntN(len(filter.Operators))]}
		if term.Operator != filter.Null {
			term.Value = value()
		}
		if term.Operator == filter.Between || term.Operator == filter.In {
			term.Value += "," + value()
		}
		got, err := filter.ParseTerm(term.String())
		require.NoError(t, err)
		require.Equal(t, term, got)
		requireOnlyData(t, term.String())
	}
}

func FuzzTerm(f *testing.F) {
	for _, seed := range []string{"$or:$not:$in:a,'b", `$contains:"?\`, "$btw:2027-03-31,2027-04-01T00:00:00 01:00", "like:%_", "$null", "$fulltext:Zoë"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		term, err := filter.ParseTerm(text)
		if err != nil || strings.Contains(text, "\x00") { // the server refuses NUL before any handler
			return
		}
		again, err := filter.ParseTerm(term.String())
		require.NoError(t, err)
		require.Equal(t, term, again)
		requireOnlyData(t, text)
	})
}

func TestBadPagingGivesWayToTheDefaults(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][2]int{"": {1, 20}, "page=x&limit=-1": {1, 20}, "page=0&limit=0": {1, 20}, "page=3&limit=101": {3, 100}} {
		values, err := url.ParseQuery(text)
		require.NoError(t, err)
		q, err := filter.Parse(values)
		require.NoError(t, err)
		require.Equal(t, want, [2]int{q.Page, q.Limit}, text)
	}
}
