package importer

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
)

// stepSize is how many people one transaction takes.
const stepSize = 1000

// step is what importing some of a file's people changes.
type step struct {
	org   account.Org
	now   time.Time
	today calendar.Day

	people People
	types  map[string]Grants
	notes  []Note

	everyone  []id.Person
	newPeople []account.Person
	edits     []edit
	newTypes  []*kind
	newTeams  []*team.Team
	joins     []join
	grants    []planned
}

type edit struct {
	was account.Details
	now account.Person
}

type join struct {
	person id.Person
	team   *team.Team
}

// planned is a grant whose type may not be stored yet.
type planned struct {
	grant.Grant
	kind *kind
}

func (st *step) note(kind NoteKind, row int, p *person, column, format string, args ...any) {
	n := newNote(kind, row, p.called(), column, format, args...)
	n.Person = p.is
	st.notes = append(st.notes, n)
}

// planStep compares some of a file's people with what Laurel has of them. It changes nothing.
func (s *Service) planStep(ctx context.Context, q bun.IDB, r *register, people []*person) (*step, error) {
	ids := existing(people)
	stored, err := account.LoadPeople(ctx, q, r.org.ID, ids)
	if err != nil {
		return nil, err
	}
	records, err := grant.Records(ctx, q, ids)
	if err != nil {
		return nil, err
	}
	memberships, err := team.Memberships(ctx, q, ids)
	if err != nil {
		return nil, err
	}
	byID := make(map[id.Person]account.Person, len(stored))
	for _, p := range stored {
		byID[p.ID] = p
	}
	st := &step{org: r.org, now: s.Now(), today: r.org.Day(s.Now()), types: map[string]Grants{}}
	for _, p := range people {
		who, found := byID[p.is]
		switch {
		case p.leftOut:
			continue
		case p.is == "":
			who = st.create(p)
		case !found:
			st.note(Problem, p.row, &person{}, "", "This person was erased during the import.")
			continue
		default:
			who = st.update(p, who, memberships[p.is], r.layout)
		}
		st.everyone = append(st.everyone, who.ID)
		st.grantAll(p, who, records[who.ID])
	}
	return st, nil
}

func existing(people []*person) (ids []id.Person) {
	for _, p := range people {
		if p.is != "" {
			ids = append(ids, p.is)
		}
	}
	return ids
}

func (st *step) create(p *person) account.Person {
	who := account.Person{ID: id.New[id.Person](), Name: p.Name, FirstName: p.givenName, LastName: p.familyName, Email: p.Email, ExternalID: p.ExternalID}
	if p.disabled {
		who.DisabledAt = st.now
		st.note(Warning, p.row, p, "", "The file says that they have left, so they are added as disabled.")
	}
	st.newPeople = append(st.newPeople, who)
	st.people.Created++
	st.join(who.ID, p.teams)
	return who
}

func (st *step) join(who id.Person, teams []*team.Team) {
	for _, t := range teams {
		st.joins = append(st.joins, join{who, t})
	}
}

// update gives someone the file's name, and an address or a staff number if they have none. It never changes one that they have:
// an address is a way into their account, and programs know them by their number.
func (st *step) update(p *person, who account.Person, in []team.Membership, l layout) account.Person {
	was := account.Details{Name: who.Name, Email: who.Email, ExternalID: who.ExternalID}
	var changes []string
	if p.Name != "" && !sameName(p.Name, who.Name) {
		changes = append(changes, "Name: "+event.Change(who.Name, p.Name))
		if who.Name != "" {
			st.note(Warning, p.row, p, l.heading(Name), "They are renamed: Laurel knew them as %s.", who.Name)
		}
		who.Name = p.Name
	}
	if p.disabled && !who.Disabled() {
		st.note(Warning, p.row, p, l.heading(Disabled), "The file says that they have left. An import disables nobody: do that on their page.")
	}
	fill := func(use Use, label string, has *string, given string) {
		switch {
		case given == "" || strings.EqualFold(*has, given):
		case *has == "":
			*has = given
			changes = append(changes, label+": "+given)
		default:
			st.note(Warning, p.row, p, l.heading(use), "Laurel has %s for them, which an import never changes. Edit it on their page.", *has)
		}
	}
	fill(Email, "Email", &who.Email, p.Email)
	fill(ExternalID, "Staff number", &who.ExternalID, p.ExternalID)
	if len(changes) > 0 {
		st.edits = append(st.edits, edit{was, who})
	}
	joined := slices.DeleteFunc(slices.Clone(p.teams), func(t *team.Team) bool {
		return slices.ContainsFunc(in, func(m team.Membership) bool { return m.ID == t.ID })
	})
	st.join(who.ID, joined)
	for _, t := range joined {
		changes = append(changes, "Joins "+t.Name)
	}
	if len(changes) == 0 {
		st.people.Unchanged++
		return who
	}
	st.people.Updated++
	st.note(Change, p.row, p, "", "%s.", strings.Join(changes, ". "))
	return who
}

// sameName is true of names that differ only in case, accents or order, so that a list in capitals does not undo a careful spelling.
func sameName(a, b string) bool {
	return a == b || slices.Equal(slices.Sorted(slices.Values(givenFirst(a))), slices.Sorted(slices.Values(givenFirst(b))))
}
