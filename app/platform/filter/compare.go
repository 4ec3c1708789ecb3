package filter

import (
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

var signs = map[Operator]string{Equal: "=", Greater: ">", AtLeast: ">=", Less: "<", AtMost: "<="}

// compare is the term's condition on x, before any $not.
func (c Column) compare(x SQL, t Term) (SQL, error) {
	switch {
	case c.Kind == Array:
		return compareArray(x, t), nil
	case c.Kind == Words:
		return c.compareWords(x, t)
	case t.Operator == Null:
		return sql("? IS NULL", x), nil
	case c.Kind == Time:
		return compareTime(x, t)
	case c.Kind == UUID:
		return compareUUID(x, t), nil
	case c.Kind == DID && t.Operator == Contains && strings.HasPrefix(t.Value, "did:"): // a prefix can use an index
		return sql("? LIKE ?", x, db.Like(t.Value)+"%"), nil
	case c.Kind == Lower && t.Operator == Like: // ILIKE would lower every row again
		return compareText(x, Term{Operator: Contains, Value: t.Value}, "lower(?)"), nil
	case c.Kind == Lower:
		return compareText(x, t, "lower(?)"), nil
	}
	return compareText(x, t, "?"), nil
}

// compareText puts each value into the SQL given as value.
func compareText(x SQL, t Term, value string) SQL {
	each := slice.Map(t.values(), func(v string) SQL { return sql(value, v) })
	switch t.Operator {
	case In:
		return sql("? IN (?)", x, join(each, ", "))
	case Between:
		return sql("? BETWEEN ? AND ?", x, each[0], each[1])
	case Like:
		return sql("? ILIKE ?", x, "%"+db.Like(t.Value)+"%")
	case StartsWith:
		return sql("? ILIKE ?", x, db.Like(t.Value)+"%")
	case Contains:
		return sql("? LIKE "+value, x, "%"+db.Like(t.Value)+"%")
	case FullText: // words hold only letters and digits, so none is a pattern
		return join(slice.Map(text.Words(t.Value), func(word string) SQL { return sql("? ~* ?", x, "(^|[^[:alnum:]])"+word) }), " AND ")
	case Null:
		return sql("? IS NULL", x)
	case Equal, Greater, AtLeast, Less, AtMost:
		return sql("? "+signs[t.Operator]+" "+value, x, t.Value)
	}
	return nothing
}

func compareUUID(x SQL, t Term) SQL {
	values := t.values()
	if t.Operator == Equal {
		values = []string{t.Value}
	} else if t.Operator != In {
		return compareText(sql("?::text", x), t, "lower(?)")
	}
	var ids []string
	for _, text := range values {
		if parsed, ok := id.Parse[string](strings.TrimSpace(text)); ok { // anything else names no row
			ids = append(ids, parsed)
		}
	}
	if len(ids) == 0 {
		return nothing
	}
	return sql("? IN (?)", x, bun.List(ids))
}

func compareTime(x SQL, t Term) (SQL, error) {
	values := []string{t.Value}
	switch t.Operator {
	case Like, StartsWith, Contains, FullText:
		return compareText(sql(`to_char(?, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`, x), t, "?"), nil
	case In, Between:
		values = t.values()
	case Equal, Greater, AtLeast, Less, AtMost, Null:
	}
	var each []SQL
	for i, text := range values {
		at, day, err := parseTime(text)
		switch {
		case err != nil:
			return nothing, err
		case t.Operator == Between:
			each = append(each, sql("? "+[]string{">=", "<="}[i]+" ?", x, at))
		case t.Operator != Equal && t.Operator != In:
			each = append(each, sql("? "+signs[t.Operator]+" ?", x, at))
		case day:
			each = append(each, sql("? >= ? AND ? < ?", x, at, x, at.AddDate(0, 0, 1)))
		default:
			each = append(each, sql("? = ?", x, at))
		}
	}
	if t.Operator == Between {
		return join(each, " AND "), nil
	}
	return join(each, " OR "), nil
}

// parseTime reads RFC 3339, or a day as its first moment in UTC.
func parseTime(text string) (at time.Time, day bool, err error) {
	at, err = time.Parse(time.DateOnly, text)
	day = err == nil
	if !day { // an offset's plus sign arrives as a space unless it was escaped
		at, err = time.Parse(time.RFC3339, strings.Replace(text, " ", "+", 1))
	}
	if err != nil || at.UTC().Year() < 1 {
		return at, day, fault.Invalid("%.64q is not a time. Write 2027-03-31 or 2027-03-31T09:00:00Z.", text)
	}
	if at.IsZero() { // which bun would write as NULL
		at = at.Add(time.Microsecond)
	}
	return at.UTC(), day, nil
}

func compareArray(x SQL, t Term) SQL {
	switch t.Operator {
	case Null:
		return sql("cardinality(?) = 0", x)
	case Equal:
		return sql("? @> ?", x, pgdialect.Array([]string{t.Value}))
	case Contains: // one item may itself hold a comma
		if !strings.Contains(t.Value, ",") {
			return sql("? @> ?", x, pgdialect.Array(t.values()))
		}
		return sql("? @> ? OR ? @> ?", x, pgdialect.Array(t.values()), x, pgdialect.Array([]string{t.Value}))
	case In:
		return sql("? && ?", x, pgdialect.Array(t.values()))
	case Greater, AtLeast, Less, AtMost, Between, Like, StartsWith, FullText:
		return sql("EXISTS (SELECT FROM unnest(?) item WHERE ?)", x, compareText(sql("item"), t, "?"))
	}
	return nothing
}

func (c Column) compareWords(x SQL, t Term) (SQL, error) {
	texts := []string{t.Value}
	switch t.Operator {
	case Equal, FullText, Like, StartsWith, Contains:
	case In:
		texts = t.values()
	case Greater, AtLeast, Less, AtMost, Null, Between:
		return nothing, fault.Invalid("Words cannot be compared with %s. Use $fulltext.", t.Operator)
	}
	var each []SQL
	for _, phrase := range texts {
		if wanted := text.Words(phrase); len(wanted) > 0 {
			each = append(each, c.hasAll(x, wanted))
		}
	}
	return join(each, " OR "), nil
}

func (c Column) hasAll(x SQL, wanted []string) SQL {
	least := slices.Min(slice.Map(wanted, func(word string) int { return c.Commonness[word] }))
	rarest := slices.DeleteFunc(slices.Clone(wanted), func(word string) bool { return c.Commonness[word] > least })
	indexed := sql("? @@ ?::tsquery", x, text.SearchQuery(strings.Join(rarest, " ")))
	if len(rarest) == len(wanted) {
		return indexed
	}
	return sql("? AND (? @@ ?::tsquery) IS TRUE", indexed, x, text.SearchQuery(strings.Join(wanted, " "))) // IS TRUE keeps it from the index
}

// join gives a condition that nothing meets when there are no parts.
func join(parts []SQL, separator string) SQL {
	if len(parts) == 0 {
		return nothing
	}
	return sql("?"+strings.Repeat(separator+"?", len(parts)-1), slice.Map(parts, func(part SQL) any { return part })...)
}
