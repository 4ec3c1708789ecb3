package filter

import (
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// SQL is a piece of a query, whose values are kept apart from its text.
type SQL = schema.QueryWithArgs

var (
	sql     = bun.SafeQuery
	nothing = sql("false")
)

// Kind is what a column holds.
type Kind int

const (
	Text  Kind = iota
	Lower      // text that the column's SQL has put in lower case, to be compared without regard to case
	DID        // text in which "did:" comes only at the start
	UUID
	Time
	Array // of text
	Words // a tsvector made by text.SearchVector
)

// Column is something that a list can be filtered and sorted by.
type Column struct {
	Kind     Kind
	SQL      SQL
	Optional bool // it may be NULL
	// Match stands in for comparing SQL directly, where another way is quicker. It is given the means to make the comparison.
	Match func(compare func(SQL) SQL) SQL
	// Commonness ranks words, if the kind is Words. Only the rarest of a term are looked up in the index, which reads all of each word's rows.
	Commonness map[string]int
}

// Of is a column that is the SQL expression given.
func Of(kind Kind, expression string, args ...any) Column {
	return Column{Kind: kind, SQL: sql(expression, args...)}
}

// OrNull marks the column as one that may be NULL.
func (c Column) OrNull() Column { c.Optional = true; return c }

// Record returns the columns of a table that keeps who made and last changed each row, and when.
func Record(alias string) Columns {
	return Columns{
		"id":        Of(UUID, alias+".id"),
		"createdBy": Of(UUID, alias+".created_by").OrNull(),
		"updatedBy": Of(UUID, alias+".updated_by").OrNull(),
		"createdAt": Of(Time, alias+".created_at"),
		"updatedAt": Of(Time, alias+".updated_at"),
	}
}

// all joins the column's terms.
func (c Column) all(texts []string) (SQL, error) {
	joined := sql("true")
	for i, text := range texts {
		t, err := ParseTerm(text)
		if err != nil {
			return nothing, err
		}
		condition, err := c.compare(c.SQL, t)
		if err != nil {
			return nothing, err
		}
		if c.Match != nil {
			condition = c.Match(func(other SQL) SQL {
				compared, _ := c.compare(other, t) // the term has just passed
				return compared
			})
		}
		if t.Not { // a row without a value is not equal to anything, so it passes
			condition = sql("(?) IS NOT TRUE", condition)
		}
		switch {
		case i == 0:
			joined = sql("(?)", condition)
		case t.Or:
			joined = sql("? OR (?)", joined, condition)
		default:
			joined = sql("? AND (?)", joined, condition)
		}
	}
	return joined, nil
}
