package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
)

// The most that one import may make. More is a sign of a wrong column.
const (
	maxNewTypes = 200
	maxNewTeams = 2000
)

// kind is a qualification that the file names.
type kind struct {
	grant.Type // with only a label, if it is missing
	InFile     string
	missing    bool // the organisation has no such type yet
	create     bool
	skip       bool
	claims     map[int]grant.Definition // by column
}

// catalogue has the types and teams that a file names, whether or not they exist yet.
type catalogue struct {
	plan   Plan
	layout layout
	types  []grant.Type
	kinds  map[string]*kind // by what the file says, and by its key
	named  []*kind          // in the order in which they are met
	teams  map[string]*team.Team
	// newTeams counts those that do not exist yet.
	newTeams int
}

func newCatalogue(p Plan, l layout, types []grant.Type, teams []team.Team) *catalogue {
	c := &catalogue{plan: p, layout: l, types: types, kinds: map[string]*kind{}, teams: map[string]*team.Team{}}
	for n, t := range teams {
		c.teams[teamKey(t.Name)] = &teams[n]
	}
	for n, t := range teams { // one spelt just so wins over one that is only alike
		c.teams[t.Name] = &teams[n]
	}
	return c
}

func (c *catalogue) kind(name string) *kind {
	if k := c.kinds[name]; k != nil {
		return k
	}
	name = strings.Clone(name) // which lets go of its row
	key := "\x00" + cmp.Or(TypeKey(name), name)
	at := findType(c.types, name)
	if at >= 0 {
		key = "\x00\x00" + c.types[at].Value
	}
	if c.kinds[key] == nil {
		c.kinds[key] = c.newKind(name, at)
		c.named = append(c.named, c.kinds[key])
	}
	c.kinds[name] = c.kinds[key]
	return c.kinds[key]
}

func (c *catalogue) newKind(name string, at int) *kind {
	choice := c.plan.Types[TypeKey(name)]
	if chosen := slices.IndexFunc(c.types, func(t grant.Type) bool { return t.Value == choice }); chosen >= 0 {
		at = chosen
	}
	k := &kind{InFile: name, skip: choice == SkipType, claims: map[int]grant.Definition{}}
	if at < 0 {
		k.Label, k.missing = strings.Join(strings.Fields(name), " "), true
		k.create = choice == CreateType || choice == "" && c.plan.CreateTypes
		k.ID = id.New[id.Type]() // until it is stored
		return k
	}
	k.Type = c.types[at]
	for column, use := range c.layout.uses {
		if claim := findClaim(k.Type, c.layout.Columns[column]); claim >= 0 && use != Ignored && use != Grid {
			k.claims[column] = k.Claims[claim]
		}
	}
	return k
}

// namesSeveral reports whether a cell such as "First aid, Forklift" is no type's name, but has one in it.
func (c *catalogue) namesSeveral(cell string) bool {
	known := func(name string) bool { return c.kinds[name] != nil || findType(c.types, name) >= 0 }
	parts := strings.FieldsFunc(cell, func(r rune) bool { return r == ',' || r == ';' || r == '\n' })
	return len(parts) > 1 && !known(cell) && slices.ContainsFunc(parts, func(part string) bool { return known(strings.TrimSpace(part)) })
}

// newValue gives a type that is to be made a value that no other has.
func (c *catalogue) newValue(label string) string {
	stem := text.Cut(cmp.Or(grant.Identifier(label), "type"), 56)
	value := stem
	for n := 2; slices.ContainsFunc(c.types, func(t grant.Type) bool { return t.Value == value }); n++ {
		value = fmt.Sprintf("%s_%d", stem, n)
	}
	c.types = append(c.types, grant.Type{Value: value})
	return value
}

var teamInCell = regexp.MustCompile(`"((?:[^"]|"")*)"|[^;,|\n]+`)

// teamsIn reads a cell of a column of teams. Under Team or Group it may list several, and one with a comma in its name is then in quotes.
func teamsIn(heading, cell string) (names []string) {
	heading = strings.TrimSpace(sheet.WithoutRemark(heading))
	key := sheet.Key(heading)
	names = []string{cell}
	if strings.HasSuffix(key, "s") || key == "team" || key == "group" || strings.Contains(cell, ";") {
		names = nil
		for _, found := range teamInCell.FindAllStringSubmatch(strings.NewReplacer(`; "`, `;"`, `, "`, `,"`).Replace(cell), -1) {
			names = append(names, cmp.Or(strings.ReplaceAll(found[1], `""`, `"`), found[0]))
		}
	}
	for n, name := range names {
		names[n] = strings.Join(strings.Fields(name), " ")
		// "B" means little without its heading, and may also be a shift. An export's names are whole.
		if short := utf8.RuneCountInString(names[n]) <= 2 || strings.Trim(names[n], "0123456789") == ""; short && names[n] != "" && !strings.HasSuffix(key, "s") {
			names[n] = heading + " " + names[n]
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// teamKey is the same for "Park", "PARK" and "Park.".
func teamKey(name string) string { return "\x00" + strings.TrimRight(text.Fold(name), ".") }

func (c *catalogue) team(name string) (*team.Team, error) {
	if t := c.teams[name]; t != nil {
		return t, nil
	}
	name = strings.Clone(name) // which lets go of its row
	key := teamKey(name)
	if c.teams[key] == nil {
		var check fault.Check
		t := team.Team{Name: team.CheckName(&check, name)}
		if err := check.Err(); err != nil {
			return nil, err
		}
		c.teams[key] = &t
		c.newTeams++
	}
	c.teams[name] = c.teams[key]
	return c.teams[key], nil
}

func (c *catalogue) checkSize() error {
	created := 0
	for _, k := range c.named {
		if k.create && !k.skip {
			created++
		}
	}
	switch {
	case created > maxNewTypes:
		return fault.OverLimit("The file names more than %d qualifications that do not exist. Check which column holds them.", maxNewTypes)
	case c.newTeams > maxNewTeams:
		return fault.OverLimit("The file names more than 2,000 teams that do not exist. Check which columns hold them.")
	}
	return nil
}
