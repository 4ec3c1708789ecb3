package importer

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// ID names an import.
type ID = id.Of[Import]

// State is how far an import has come.
type State string

const (
	Drafted   State = "draft"
	Checked   State = "checked" // a draft that can be confirmed
	Running   State = "running"
	Done      State = "done"
	Stopped   State = "stopped" // part of it was stored, and the rest could not be
	Withdrawn State = "withdrawn"
)

// IsDraft reports whether the import has yet to be confirmed.
func (s State) IsDraft() bool { return s == Drafted || s == Checked }

// files are those of the imports that have not run to their end.
const files upload.Table = "imports"

// Import is one file's way in.
type Import struct {
	bun.BaseModel `bun:"table:imports,alias:i"`

	ID          ID        `bun:"id,pk"`
	Org         id.Org    `bun:"org_id"`
	State       State     `bun:"state"`
	Revision    int       `bun:"revision"`
	FileName    string    `bun:"file_name"`
	Plan        Plan      `bun:"plan,type:jsonb"`
	Summary     Summary   `bun:"summary,type:jsonb"`
	PeopleDone  int       `bun:"people_done"`
	CreatedBy   id.Person `bun:"created_by,nullzero"`
	CreatedAt   time.Time `bun:"created_at"`
	CompletedAt time.Time `bun:"completed_at,nullzero"`
}

func (i Import) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Subject: string(i.ID)}
}

// Summary is what an import does, or would do. It is stored as this JSON.
type Summary struct {
	Rows int `json:"rows"`
	// InFile is how many people the file has, and People says what became of those who could be imported.
	InFile int    `json:"inFile"`
	People People `json:"people"`
	// Types has the grants of each type, by its label.
	Types    map[string]Grants `json:"types,omitzero"`
	NewTypes []string          `json:"newTypes,omitzero"`
	NewTeams []string          `json:"newTeams,omitzero"`
	Notes    map[NoteKind]int  `json:"notes,omitzero"`
	// Doubts are the first MaxDoubts of a checked draft.
	Doubts []Doubt `json:"doubts,omitzero"`
	// Stopped says why the import could not go on.
	Stopped string `json:"stopped,omitzero"`
}

// People counts the people of an import.
type People struct {
	Created   int `json:"created"`
	Updated   int `json:"updated"`
	Unchanged int `json:"unchanged"`
}

// Grants counts its qualifications. Those that renew a grant, and those that have already expired, are among the created.
type Grants struct {
	Created   int `json:"created"`
	Unchanged int `json:"unchanged"`
	Renewed   int `json:"renewed"`
	Expired   int `json:"expired"`
}

func (g Grants) plus(more Grants) Grants {
	return Grants{g.Created + more.Created, g.Unchanged + more.Unchanged, g.Renewed + more.Renewed, g.Expired + more.Expired}
}

// Grants counts those of every type.
func (s Summary) Grants() (all Grants) {
	for _, g := range s.Types {
		all = all.plus(g)
	}
	return all
}

// Unanswered counts the doubts that must be settled before the import can run.
func (s Summary) Unanswered() (n int) {
	for _, d := range s.Doubts {
		if d.Answer == "" {
			n++
		}
	}
	return n
}

// add takes in a step.
func (s *Summary) add(st *step) {
	s.People = People{s.People.Created + st.people.Created, s.People.Updated + st.people.Updated, s.People.Unchanged + st.people.Unchanged}
	types, notes := map[string]Grants{}, map[NoteKind]int{} // copies, since the step's transaction may yet fail
	maps.Copy(types, s.Types)
	maps.Copy(notes, s.Notes)
	for label, g := range st.types {
		types[label] = types[label].plus(g)
	}
	for _, n := range st.notes {
		notes[n.Kind]++
	}
	s.Types, s.Notes = types, notes
	s.NewTypes = slices.Concat(s.NewTypes, slice.Map(st.newTypes, func(t *kind) string { return t.Label }))
	s.NewTeams = slices.Concat(s.NewTeams, slice.Map(st.newTeams, func(t *team.Team) string { return t.Name }))
}

// NoteKind says why a row is mentioned.
type NoteKind string

const (
	Problem NoteKind = "problem" // the row, or in a grid the cell, is not imported
	Warning NoteKind = "warning"
	Change  NoteKind = "change" // to someone or something that Laurel has already
	Lapsed  NoteKind = "expired"
)

// Note is something to say of a row. One about the whole file has no row.
type Note struct {
	bun.BaseModel `bun:"table:import_notes,alias:n" json:"-"`

	Import  ID        `bun:"import_id" json:"-"`
	Kind    NoteKind  `bun:"kind" json:"-"`
	Row     int       `bun:"row_number" json:"row"`
	Name    string    `bun:"name" json:"name"`
	Person  id.Person `bun:"person_id,nullzero" json:"-"`
	Column  string    `bun:"column_name" json:"column"`
	Message string    `bun:"message" json:"message"`
}

func insertNotes(ctx context.Context, tx bun.Tx, of ID, notes []Note) error {
	for chunk := range slices.Chunk(notes, stepSize) {
		for n := range chunk {
			chunk[n].Import = of
		}
		if _, err := tx.NewInsert().Model(&chunk).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store an import's notes: %w", err)
		}
	}
	return nil
}

func load(ctx context.Context, query *bun.SelectQuery, org id.Org, which ID) (i Import, err error) {
	err = query.Model(&i).Where("org_id = ? AND id = ?", org, which).Scan(ctx)
	return i, fault.IfMissing(err, "There is no such import.")
}

func lock(ctx context.Context, tx bun.Tx, org id.Org, which ID) (Import, error) {
	return load(ctx, tx.NewSelect().For("NO KEY UPDATE"), org, which)
}

// save stores a locked import, and lets go of its file once that has been read to the end.
func save(ctx context.Context, tx bun.Tx, i Import) error {
	if !i.CompletedAt.IsZero() {
		if _, err := tx.ExecContext(ctx, "UPDATE imports SET content = NULL WHERE id = ?", i.ID); err != nil {
			return fmt.Errorf("drop an import's file: %w", err)
		}
	}
	_, err := tx.NewUpdate().Model(&i).WherePK().Exec(ctx)
	if db.IsUnique(err, "imports_one_running") {
		return errAnotherRuns
	}
	if err != nil {
		return fmt.Errorf("save import: %w", err)
	}
	return nil
}

var errAnotherRuns = fault.Conflict("Another import is still running. Try again once it has finished.")

// Get returns an import to an admin.
func (s *Service) Get(ctx context.Context, by account.Actor, which ID) (Import, error) {
	if err := by.Require(account.Admin); err != nil {
		return Import{}, err
	}
	return load(ctx, s.DB.NewSelect(), by.Org.ID, which)
}

// List returns the organisation's imports, the newest first.
func (s *Service) List(ctx context.Context, by account.Actor, w paging.Window) (paging.List[Import], error) {
	if err := by.Require(account.Admin); err != nil {
		return paging.List[Import]{}, err
	}
	var imports []Import
	return paging.Page(ctx, s.DB.NewSelect().Model(&imports).Where("org_id = ?", by.Org.ID).Order("created_at DESC", "id DESC"), &imports, w)
}

// Notes returns a page of one kind of an import's notes, in the file's order.
func (s *Service) Notes(ctx context.Context, by account.Actor, which ID, kind NoteKind, w paging.Window) (paging.List[Note], error) {
	if _, err := s.Get(ctx, by, which); err != nil {
		return paging.List[Note]{}, err
	}
	var notes []Note
	return paging.Page(ctx, s.DB.NewSelect().Model(&notes).Where("import_id = ? AND kind = ?", which, kind).Order("row_number", "id"), &notes, w)
}
