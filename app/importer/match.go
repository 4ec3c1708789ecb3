package importer

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// MaxDoubts is how many doubts a summary spells out.
const MaxDoubts = 100

// Doubt is a person in the file who may be one whom Laurel has. It is stored as this JSON.
type Doubt struct {
	Row        int         `json:"row"`
	Name       string      `json:"name"`
	Why        string      `json:"why"`
	Candidates []Candidate `json:"candidates"`
	// Answer is empty until the question is answered. For a bare name that is also that of someone better known, it starts as SomeoneNew.
	Answer Answer `json:"answer,omitzero"`
}

// Candidate is someone whom Laurel has.
type Candidate struct {
	ID         id.Person `json:"id" bun:"id"`
	Name       string    `json:"name" bun:"name"`
	Email      string    `json:"email,omitzero" bun:"email"`
	ExternalID string    `json:"externalId,omitzero" bun:"external_id"`
}

// String describes them with all that tells them apart.
func (c Candidate) String() string {
	return strings.Join(slices.DeleteFunc([]string{c.Name, c.Email, c.ExternalID}, func(part string) bool { return part == "" }), ", ")
}

func (c Candidate) onlyNamed() bool { return c.Email == "" && c.ExternalID == "" }

// directory is the people whom Laurel had before an import began.
type directory struct {
	by    map[identifier]*Candidate
	named map[string][]*Candidate
}

// loadDirectory reads everyone, since a file of any size may name any of them. Those whom the import itself has made are left out,
// so that it matches in the same way when it carries on.
func (s *Service) loadDirectory(ctx context.Context, i Import) (directory, error) {
	d := directory{by: map[identifier]*Candidate{}, named: map[string][]*Candidate{}}
	rows, _ := s.DB.Pool.Query(ctx, `SELECT id::text, name, coalesce(email, ''), coalesce(external_id, '') FROM people WHERE org_id = $1 AND erased_at IS NULL`, string(i.Org))
	var next Candidate
	everyone := map[id.Person]*Candidate{}
	_, err := pgx.ForEachRow(rows, []any{&next.ID, &next.Name, &next.Email, &next.ExternalID}, func() error { // which returns the query's error too
		everyone[next.ID] = new(next)
		return nil
	})
	if err != nil {
		return d, fmt.Errorf("read the organisation's people: %w", err)
	}
	// This is read second, so it has anyone whom another worker stored meanwhile. As a join, it took minutes while the planner's figures were stale.
	var own []id.Person
	if err := s.DB.NewRaw("SELECT unnest(new_people) FROM import_steps WHERE import_id = ?", i.ID).Scan(ctx, &own); err != nil {
		return d, fmt.Errorf("read the people whom the import has made: %w", err)
	}
	for _, made := range own {
		delete(everyone, made)
	}
	for _, person := range slices.Sorted(maps.Keys(everyone)) {
		c := everyone[person]
		for _, i := range []identifier{{PersonID, string(c.ID)}, {ExternalID, c.ExternalID}, {Email, strings.ToLower(c.Email)}} {
			if i.value != "" {
				d.by[i] = c
			}
		}
		name := nameKey(c.Name)
		d.named[name] = append(d.named[name], c)
	}
	return d, nil
}

// find returns who a person is, or nil for someone new, or else a doubt.
func (d directory) find(p *person) (*Candidate, *Doubt) {
	doubt := func(answer Answer, candidates []*Candidate, format string, args ...any) (*Candidate, *Doubt) {
		few := slice.Map(candidates[:min(len(candidates), 10)], func(c *Candidate) Candidate { return *c })
		return nil, &Doubt{Row: p.row, Name: p.called(), Why: fmt.Sprintf(format, args...), Candidates: few, Answer: answer}
	}
	own, numbered, mailed := d.by[identifier{PersonID, p.ownID}], d.by[identifier{ExternalID, p.ExternalID}], d.by[identifier{Email, strings.ToLower(p.Email)}]
	switch found := cmp.Or(numbered, mailed); {
	case own != nil:
		return own, nil
	case numbered != nil && mailed != nil && numbered != mailed:
		return doubt("", []*Candidate{numbered, mailed}, "The staff number is one person's, and the address another's.")
	case numbered != nil && (numbered == mailed || namesAgree(numbered.Name, p.Name)):
		return numbered, nil
	case numbered == nil && mailed != nil && mailed.ExternalID != "" && p.ExternalID != "":
		return doubt("", []*Candidate{mailed}, "The address is that of someone with another staff number.")
	case found != nil && !namesAgree(found.Name, p.Name):
		return doubt("", []*Candidate{found}, "Laurel has that %s under another name.", map[bool]string{true: "staff number", false: "address"}[numbered != nil])
	case found != nil:
		return found, nil
	case p.Name == "":
		return nil, nil
	}
	namesakes := d.named[nameKey(p.Name)]
	onlyNamed := slices.DeleteFunc(slices.Clone(namesakes[:min(len(namesakes), 1000)]), func(c *Candidate) bool { return !c.onlyNamed() })
	switch neither := p.Email == "" && p.ExternalID == ""; {
	case neither && len(onlyNamed) == 1:
		return onlyNamed[0], nil
	case neither && len(onlyNamed) > 1:
		return doubt("", onlyNamed, "Several people have this name, and nothing else tells them apart.")
	case neither && len(namesakes) > 0:
		return doubt(SomeoneNew, namesakes, "Someone with an address or a staff number has this name.")
	case len(onlyNamed) > 0:
		return doubt("", onlyNamed, "Someone without an address or a staff number has this name.")
	}
	return nil, nil
}

// match says of each of the file's people who they are, and returns the doubts. Those without an answer are left out.
func (s *Service) match(ctx context.Context, i Import, r *register) (doubts []Doubt, err error) {
	d, err := s.loadDirectory(ctx, i)
	if err != nil {
		return nil, err
	}
	rowOf := map[id.Person]int{}
	for _, p := range r.people {
		found, doubt := d.find(p)
		if doubt != nil {
			found = r.settle(p, doubt)
			doubts = append(doubts, *doubt)
		}
		if p.leftOut {
			continue
		}
		if found != nil && rowOf[found.ID] > 0 {
			p.leftOut = true
			r.note(Problem, p.row, p.called(), "", "This row and row %d both match %s. Give each person one address and one staff number.", rowOf[found.ID], found)
			continue
		}
		if found != nil {
			p.is, rowOf[found.ID] = found.ID, p.row
		}
		r.yieldTaken(d, p)
	}
	slices.SortStableFunc(doubts, func(a, b Doubt) int { return cmp.Compare(min(len(a.Answer), 1), min(len(b.Answer), 1)) }) // the unanswered first
	return doubts, nil
}

// settle applies the plan's answer to a doubt.
func (r *register) settle(p *person, doubt *Doubt) *Candidate {
	given := r.plan.Answers[p.row]
	at := slices.IndexFunc(doubt.Candidates, func(c Candidate) bool { return Answer(c.ID) == given })
	if at >= 0 || given == SomeoneNew || given == LeaveOut {
		doubt.Answer = given
	}
	doubt.Answer = cmp.Or(doubt.Answer, r.plan.OtherAnswers)
	switch {
	case at >= 0:
		return &doubt.Candidates[at]
	case doubt.Answer == SomeoneNew:
		r.note(Warning, p.row, p.called(), "", "%s They are taken for someone new.", doubt.Why)
	default:
		p.leftOut = true
		r.note(Problem, p.row, p.called(), "", "%s They are left out.", doubt.Why)
	}
	return nil
}

// yieldTaken drops an address or a staff number that is someone else's.
func (r *register) yieldTaken(d directory, p *person) {
	for _, i := range p.identifiers() {
		owner := d.by[i]
		if owner == nil || owner.ID == p.is || i.use == PersonID {
			continue
		}
		r.note(Warning, p.row, p.called(), r.layout.heading(i.use), "“%s” is someone else's, so it is not recorded for them.", i.value)
		if i.use == Email {
			p.Email = ""
		} else {
			p.ExternalID = ""
		}
	}
}

// question words doubts as a refusal, for a caller that has no page to answer them on.
func question(doubts []Doubt) error {
	const mostNamed = 5
	open := slices.DeleteFunc(slices.Clone(doubts), func(d Doubt) bool { return d.Answer != "" })
	if len(open) == 0 {
		return nil
	}
	rows := slice.Map(open[:min(len(open), mostNamed)], func(d Doubt) string {
		candidates := slice.Map(d.Candidates, func(c Candidate) string { return fmt.Sprintf("%s (%s)", c.ID, c) })
		return fmt.Sprintf("Row %d, %s: %s Is it %s?", d.Row, d.Name, d.Why, strings.Join(candidates, " or "))
	})
	return fault.Field("doubtful", "It is not clear who some rows are (%d). %s Answer each with match: ROW:ID, ROW:new or ROW:skip. Or answer them all with doubtful: new or skip.",
		len(open), strings.Join(rows, " "))
}

// ParseAnswers reads answers of the form 12:new.
func ParseAnswers(texts []string) (map[int]Answer, error) {
	answers := map[int]Answer{}
	for _, text := range texts {
		number, answer, _ := strings.Cut(text, ":")
		row, err := strconv.Atoi(number)
		if err != nil || answer == "" {
			return nil, fault.Field("match", "A match must look like 12:new, 12:skip, or 12: and a person's id.")
		}
		answers[row] = Answer(strings.ToLower(answer))
	}
	return answers, nil
}
