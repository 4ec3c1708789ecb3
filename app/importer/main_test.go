package importer_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// today is when every test here takes place, since the files have fixed dates.
var today = time.Date(2026, 12, 23, 10, 0, 0, 0, time.UTC)

var creating = importer.Plan{CreateTypes: true}

type office struct{ *apptest.Org }

func newOffice(t *testing.T) office {
	t.Parallel()
	w := apptest.New(t)
	w.Time.Set(today)
	return office{w.NewOrg("north")}
}

func sample(t *testing.T, name string) string {
	return string(apptest.Must(os.ReadFile("testdata/" + name))(t))
}

func fileOf(content string) importer.File {
	return importer.File{Name: "sample", Content: strings.NewReader(content)}
}

func (o office) try(content string, plan importer.Plan) (importer.Result, error) {
	return o.Imports.Run(o.Ctx, o.Admin, fileOf(content), plan, false)
}

func (o office) run(content string, plan importer.Plan) importer.Result {
	o.T.Helper()
	return apptest.Must(o.try(content, plan))(o.T)
}

func (o office) lines(query string) (lines []string) {
	o.T.Helper()
	require.NoError(o.T, o.DB.NewRaw(query+" ORDER BY 1", o.Org.Org.ID).Scan(o.Ctx, &lines))
	return lines
}

// people describes everyone but the admin: "name, address, staff number, teams".
func (o office) people() []string {
	return o.lines(`SELECT concat_ws(', ', nullif(name, ''), email, external_id, CASE WHEN disabled_at IS NOT NULL THEN 'disabled' END,
		(SELECT string_agg(t.name, ' + ' ORDER BY t.name) FROM team_members JOIN teams t ON t.id = team_id WHERE person_id = p.id))
		FROM people p WHERE org_id = ? AND erased_at IS NULL AND coalesce(email, '') NOT LIKE 'admin-%'`)
}

// grants describes each grant: "holder, type, status, day obtained, last day, body, number, claims".
func (o office) grants() []string {
	return o.lines(`SELECT concat_ws(', ', holder_name, label, status, obtained_on, last_day, nullif(awarded_by, ''), nullif(number, ''), nullif(g.claims::text, '{}'))
		FROM grants g JOIN credential_types t ON t.id = type_id WHERE g.org_id = ?`)
}

func (o office) personCalled(name string) (person id.Person) {
	require.NoError(o.T, o.DB.QueryRow("SELECT id FROM people WHERE org_id = ? AND name = ?", o.Org.Org.ID, name).Scan(&person))
	return person
}

func (o office) grantOf(name string) (grant id.Grant) {
	require.NoError(o.T, o.DB.QueryRow("SELECT id FROM grants WHERE person_id = ? AND status = 'active'", o.personCalled(name)).Scan(&grant))
	return grant
}

// places says where each note is: "row name column".
func places(notes []importer.Note) []string {
	return slice.Map(notes, func(n importer.Note) string { return fmt.Sprintf("%d %s: %s", n.Row, n.Name, n.Column) })
}

func messages(notes []importer.Note) string {
	return strings.Join(slice.Map(notes, func(n importer.Note) string { return n.Message }), "\n")
}
