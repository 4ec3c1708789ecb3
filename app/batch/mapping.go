package batch

import (
	"slices"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/sheet"
)

// Mapping says which columns of a list hold what. It is stored as this JSON.
type Mapping struct {
	Email   string   `json:"email"`
	Name    []string `json:"name,omitzero"` // joined with spaces
	Columns []Column `json:"columns"`
	Facts   []Column `json:"facts,omitzero"` // each with the name of one of FactClaims as its target
}

// Column fills one claim, or one member of an object claim.
type Column struct {
	Source    string    `json:"sourceColumn"`
	Target    []string  `json:"targetClaim"`
	Transform Transform `json:"transform,omitzero"`
	Required  bool      `json:"required,omitzero"`

	// These answer the questions of a column that does not prove its own.
	DateOrder sheet.DateOrder   `json:"dateOrder,omitzero"`
	Decimal   sheet.DecimalMark `json:"decimalMark,omitzero"`
}

// For returns the column that fills the whole of a claim, or a fact.
func (m Mapping) For(claim string) (Column, bool) {
	all := slices.Concat(m.Columns, m.Facts)
	n := slices.IndexFunc(all, func(c Column) bool { return slices.Equal(c.Target, []string{claim}) })
	if n < 0 {
		return Column{}, false
	}
	return all[n], true
}

// guessName returns the columns that give a person's name, in the order to join them.
func guessName(l Layout) (names []string) {
	if l.Name == nil {
		l.Name = sheet.NameByHeadings(l.Names(), func(int) bool { return true })
	}
	for _, column := range l.Name {
		names = append(names, l.Headings[column].Name)
	}
	return names
}

// find returns the first of the names that a column has, as the file spells it.
func (l Layout) find(names ...string) string {
	for _, name := range names {
		if n := l.Column(name); n >= 0 {
			return l.Headings[n].Name
		}
	}
	return ""
}

// guess matches columns to the claims of the same name or label, and to the facts by their usual headings.
func guess(l Layout, t grant.Type) Mapping {
	var m Mapping
	if l.Email >= 0 {
		m.Email = l.Headings[l.Email].Name
	}
	m.Name = guessName(l)
	for _, d := range t.Claims {
		if source := l.find(d.Name, d.Label); source != "" {
			m.Columns = append(m.Columns, Column{Source: source, Target: []string{d.Name}})
		}
	}
	m.Facts = guessFacts(l, t)
	return m
}

// spelt returns the mapping with its columns named as a file spells them.
func (m Mapping) spelt(l Layout) Mapping {
	respell := func(name string) string {
		if found := l.find(name); found != "" {
			return found
		}
		return name
	}
	m.Email = respell(m.Email)
	m.Name = slices.Clone(m.Name)
	m.Columns = slices.Clone(m.Columns)
	for n := range m.Name {
		m.Name[n] = respell(m.Name[n])
	}
	for n := range m.Columns {
		m.Columns[n].Source = respell(m.Columns[n].Source)
	}
	m.Facts = slices.Clone(m.Facts)
	for n := range m.Facts {
		m.Facts[n].Source = respell(m.Facts[n].Source)
	}
	return m
}

// applied lays a saved mapping over a guess, whose recipient stands where the file lacks the saved one's columns.
func (m Mapping) applied(saved Mapping, l Layout) Mapping {
	saved = saved.spelt(l)
	if l.Column(saved.Email) >= 0 {
		m.Email = saved.Email
	}
	if len(saved.Name) > 0 && !slices.ContainsFunc(saved.Name, func(name string) bool { return l.Column(name) < 0 }) {
		m.Name = saved.Name
	}
	m.Columns = saved.Columns
	if len(saved.Facts) > 0 {
		m.Facts = saved.Facts
	}
	return m
}
