package webtest

import (
	"fmt"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
)

func init() { dressers = append(dressers, dressRegister) }

func dressRegister(st *Stage) {
	slug := st.Org.Org.Slug
	t := apptest.Must(st.Teams.Save(st.Ctx, st.Admin, "", team.Input{
		Name: new("team-" + slug), Required: []id.Type{st.Kind.ID}, Members: []id.Person{st.Admin.Person, st.Improver.Person, st.Plain.Person}, Managers: []id.Person{st.Admin.Person},
	}))(st.T)
	file := fmt.Sprintf("Name,Email,Qualification,Expires\nImported,imported-%s@example.org,%s,2099-01-31\nBad,bad-%[1]s,,\n", slug, st.Kind.Value)
	done := apptest.Must(st.Imports.Run(st.Ctx, st.Admin, importer.File{Name: "register-" + slug, Content: strings.NewReader(file)}, importer.Plan{}, false))(st.T)
	st.Params["team_id"], st.Params["import_id"] = string(t.ID), string(*done.ID)
}

// ImportDraft leaves an import that has been checked, with a row that it rejects, and returns its id.
func (st *Stage) ImportDraft() string {
	file := fmt.Sprintf("Name,Crew,Qualification,Expires\nAna Sample,A,%s,2099-01-31\nBo Sample,A,Diving,2020-01-31\nCy Sample,B,Diving,soon\n", st.Kind.Value)
	draft := apptest.Must(st.Imports.Begin(st.Ctx, st.Admin, importer.File{Name: "draft.csv", Content: strings.NewReader(file)}))(st.T)
	require.NoError(st.T, st.Imports.Check(st.Ctx, st.Admin, draft.ID, func(*importer.Plan) {}))
	return string(draft.ID)
}
