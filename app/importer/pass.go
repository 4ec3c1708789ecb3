package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// prepared is a file that has been read, and whose people have been matched.
type prepared struct {
	*register
	doubts []Doubt
}

func (s *Service) prepare(ctx context.Context, org account.Org, i Import, content upload.Content) (prepared, error) {
	r, err := s.read(ctx, org, content, i.Plan)
	if err != nil {
		return prepared{}, err
	}
	doubts, err := s.match(ctx, i, r)
	r.layout.File = &sheet.File{Columns: r.layout.Columns, Detected: r.layout.Detected} // which lets go of its bytes
	return prepared{r, doubts}, err
}

func (p prepared) emptySummary() Summary {
	return Summary{Rows: p.layout.Detected.Rows, InFile: len(p.people)}
}

// stepAt plans the step that starts at one of the file's people. The first also has what was noted while reading.
func (s *Service) stepAt(ctx context.Context, q bun.IDB, p prepared, first int) (*step, error) {
	st, err := s.planStep(ctx, q, p.register, p.from(first))
	if err != nil {
		return nil, err
	}
	if first == 0 {
		st.notes = slices.Concat(p.notes, st.notes)
	}
	for _, g := range st.grants {
		if g.kind.missing && !slices.Contains(st.newTypes, g.kind) {
			st.newTypes = append(st.newTypes, g.kind)
		}
	}
	for _, j := range st.joins {
		if j.team.ID == "" && !slices.Contains(st.newTeams, j.team) {
			st.newTeams = append(st.newTeams, j.team)
		}
	}
	return st, nil
}

func (p prepared) from(first int) []*person {
	return p.people[min(first, len(p.people)):min(first+stepSize, len(p.people))]
}

// rehearse goes through every step, and stores nothing.
func (s *Service) rehearse(ctx context.Context, p prepared) (Summary, []Note, error) {
	summary := p.emptySummary()
	var notes []Note
	for first := 0; first == 0 || first < len(p.people); first += stepSize {
		st, err := s.stepAt(ctx, s.DB, p, first)
		if err != nil {
			return summary, nil, err
		}
		summary.add(st)
		notes = append(notes, st.notes...)
		for _, k := range st.newTypes {
			k.missing = false
		}
		for _, t := range st.newTeams {
			t.ID = id.New[id.Team]()
		}
	}
	return summary, notes, nil
}

// stepRecord is what one step stored.
type stepRecord struct {
	bun.BaseModel `bun:"table:import_steps,alias:step"`

	Import      ID          `bun:"import_id,pk"`
	Number      int         `bun:"number,pk"`
	People      []id.Person `bun:"people,array"`
	NewPeople   []id.Person `bun:"new_people,array"`
	NewGrants   []id.Grant  `bun:"new_grants,array"`
	NewTypes    []id.Type   `bun:"new_types,array"`
	NewTeams    []id.Team   `bun:"new_teams,array"`
	Joiners     []id.Person `bun:"joiners,array"`
	JoinedTeams []id.Team   `bun:"joined_teams,array"`
	InviteBy    id.Person   `bun:"invite_by,nullzero"`
}

// errOvertaken says that another worker has stored the step, or ended the import.
var errOvertaken = errors.New("another worker has the import")

// storeSteps stores all that is left of a running import. After any failure, p must be prepared again.
func (s *Service) storeSteps(ctx context.Context, i Import, p prepared) (Import, error) {
	ctx = event.WithCorrelation(ctx, string(i.ID)) // by which a withdrawal knows the import's own events
	by := account.System(p.org)
	by.Person = i.CreatedBy
	for i.State == Running {
		tried, expected := false, i.PeopleDone
		err := db.Do(ctx, s.DB, func(tx bun.Tx) (err error) {
			if tried { // after a deadlock, p may name types and teams that were rolled back
				return errOvertaken
			}
			tried = true
			i, err = lock(ctx, tx, i.Org, i.ID)
			if err != nil {
				return err
			}
			if i.State != Running || i.PeopleDone != expected {
				return errOvertaken
			}
			return s.storeNext(ctx, tx, by, &i, p)
		})
		if err != nil {
			return i, err
		}
	}
	if len(p.people) > stepSize { // or the matrix would be planned for tables of their old size, until autovacuum comes round
		if _, err := s.DB.ExecContext(ctx, "ANALYZE (SKIP_LOCKED) people, grants, team_members, teams"); err != nil {
			return i, fmt.Errorf("update the planner's figures: %w", err)
		}
	}
	return i, nil
}

func (s *Service) storeNext(ctx context.Context, tx bun.Tx, by account.Actor, i *Import, p prepared) error {
	if known := existing(p.from(i.PeopleDone)); len(known) > 0 {
		if err := account.LockPeople(ctx, tx, known); err != nil {
			return err
		}
	}
	st, err := s.stepAt(ctx, tx, p, i.PeopleDone)
	if err != nil {
		return err
	}
	record := stepRecord{Import: i.ID, Number: i.PeopleDone / stepSize, People: append([]id.Person{}, st.everyone...)}
	if err := s.storeCatalogue(ctx, tx, by, p, st, &record); err != nil {
		return err
	}
	if err := s.storePeople(ctx, tx, by, st, &record); err != nil {
		return err
	}
	if err := s.storeGrants(ctx, tx, by, st, &record); err != nil {
		return err
	}
	if _, err := tx.NewInsert().Model(&record).Returning("NULL").Exec(ctx); err != nil {
		return fmt.Errorf("record an import's step: %w", err)
	}
	if err := insertNotes(ctx, tx, i.ID, st.notes); err != nil {
		return err
	}
	if i.PeopleDone == 0 {
		i.Summary = p.emptySummary()
	}
	i.Summary.add(st)
	i.PeopleDone = min(i.PeopleDone+stepSize, len(p.people))
	if i.PeopleDone < len(p.people) {
		return save(ctx, tx, *i)
	}
	return s.finish(ctx, tx, by, i, Done, Completed)
}

func (s *Service) finish(ctx context.Context, tx bun.Tx, by account.Actor, i *Import, state State, happened event.Type) error {
	i.State, i.CompletedAt = state, s.Now()
	if err := save(ctx, tx, *i); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, by.Source(), i.event(happened))
}

func (s *Service) storeCatalogue(ctx context.Context, tx bun.Tx, by account.Actor, p prepared, st *step, record *stepRecord) (err error) {
	for _, k := range st.newTypes {
		k.Type, err = s.grants.InsertType(ctx, tx, by, grant.TypeInput{Label: text.Cut(k.Label, 200), Value: p.newValue(k.Label)})
		if err != nil {
			return err
		}
		k.missing = false
	}
	for _, t := range st.newTeams {
		*t, err = s.teams.Insert(ctx, tx, by.Source(), t.Name)
		if err != nil {
			return err
		}
	}
	record.NewTypes = slice.Map(st.newTypes, func(k *kind) id.Type { return k.ID })
	record.NewTeams = slice.Map(st.newTeams, func(t *team.Team) id.Team { return t.ID })
	return nil
}

func (s *Service) storePeople(ctx context.Context, tx bun.Tx, by account.Actor, st *step, record *stepRecord) error {
	for n, planned := range st.newPeople {
		minted, err := s.accounts.Mint(by.Org.ID, planned)
		if err != nil {
			return err
		}
		minted.ID = planned.ID
		st.newPeople[n] = minted
	}
	if err := s.accounts.InsertImprovers(ctx, tx, by.Source(), st.newPeople); err != nil {
		return err
	}
	for _, e := range st.edits {
		if err := s.accounts.Save(ctx, tx, by.Source(), &e.now); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, "INSERT INTO import_edits VALUES (?, ?, ?, ?, ?)", record.Import, e.now.ID, e.was.Name, e.was.Email, e.was.ExternalID)
		if err != nil {
			return fmt.Errorf("remember a person's details: %w", err)
		}
	}
	record.NewPeople = slice.Map(st.newPeople, func(p account.Person) id.Person { return p.ID })
	record.Joiners = slice.Map(st.joins, func(j join) id.Person { return j.person })
	record.JoinedTeams = slice.Map(st.joins, func(j join) id.Team { return j.team.ID })
	return team.Enrol(ctx, tx, record.Joiners, record.JoinedTeams)
}

func (s *Service) storeGrants(ctx context.Context, tx bun.Tx, by account.Actor, st *step, record *stepRecord) error {
	profile, err := account.LoadProfile(ctx, tx, by.Org.ID, "")
	if err != nil {
		return err
	}
	grants := slice.Map(st.grants, func(g planned) grant.Grant {
		g.TypeID, g.ProfileID = g.kind.ID, profile.ID
		return g.Grant
	})
	record.NewGrants = grant.IDs(grants)
	return s.grants.Import(ctx, tx, by.Source(), grants)
}
