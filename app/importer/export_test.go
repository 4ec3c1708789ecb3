package importer_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
)

func (o office) addTypes() (aid, diving grant.Type) {
	return o.Type("first_aid", apptest.ValidFor(365)), o.Type("diving", apptest.WithClaims(
		grant.Definition{Name: "depth", Type: grant.Number}, grant.Definition{Name: "medical", Type: grant.Date},
		grant.Definition{Name: "night", Type: grant.Boolean}, grant.Definition{Name: "remark"},
	))
}

// awkward fills an organisation with every status, and with text that a spreadsheet would change or run.
func (o office) awkward() {
	aid, diving := o.addTypes()
	o.run("Name,Staff number,Teams\n=1+1,007,\"\"\"Night, late\"\"; B\"\nSam Lee,,\n", importer.Plan{})
	namesake := apptest.Must(o.Accounts.CreatePerson(o.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: "Sam Lee"}}))(o.T)
	o.Grant(account.Actor{Person: namesake.ID}, aid, nil)
	o.Grant(account.Actor{Person: o.personCalled("=1+1")}, diving, grant.Claims{
		"depth": []byte("12.5"), "medical": []byte(`"2026-03-04"`), "night": []byte("false"), "remark": []byte(`"-"`),
	})
	ada, ben, cy, di := o.Person("ada"), o.Person("ben"), o.Person("cy"), o.Person("di")
	o.GrantWith(ada, aid, grant.Facts{ObtainedOn: "2020-01-01", LastDay: "2021-01-01"})
	o.GrantWith(ada, aid, grant.Facts{LastDay: o.Day(10), AwardedBy: "@Example Aid", Number: "+0041"})
	o.GrantWith(ada, aid, grant.Facts{LastDay: o.Day(400)})
	o.Rename(ada, "Ada Married", ada.Email)
	o.Suspend(o.Grant(ben, aid, nil).ID)
	o.Revoke(o.Grant(ben, diving, nil).ID)
	mistaken := o.Grant(cy, aid, nil)
	o.Revoke(mistaken.ID)
	o.Restore(mistaken.ID)
	o.Grant(di, diving, nil)
	require.NoError(o.T, o.Accounts.SetDisabled(o.Ctx, o.Admin, di.Person, true))
	apptest.Must(o.Teams.Save(o.Ctx, o.Admin, "", team.Input{Name: new("A"), Required: []id.Type{aid.ID}, Members: []id.Person{ada.Person, ben.Person}}))(o.T)
}

func (o office) written(table export.Table, err error) string {
	require.NoError(o.T, err)
	var file strings.Builder
	require.NoError(o.T, table.Write(o.Ctx, &file))
	return file.String()
}

func TestAnExportImportsWholeIntoAnEmptyOrganisation(t *testing.T) {
	for _, format := range []string{"csv", "xlsx"} {
		t.Run(format, func(t *testing.T) {
			north := newOffice(t)
			north.awkward()
			everyone := apptest.Must(north.Accounts.AllPeople(north.Ctx, north.Admin, account.PeopleFilter{}))(t)
			people := north.written(north.Exports.People(north.Ctx, north.Admin, everyone, format))
			all := apptest.Must(north.Grants.AllOf(north.Ctx, north.Admin, grant.Filter{}))(t)
			grants := north.written(north.Exports.Grants(north.Ctx, north.Admin, all, format))

			south := office{north.NewOrg("south")}
			south.addTypes()
			require.Empty(t, south.run(grants, importer.Plan{}).Rejected)
			require.Equal(t, north.grants(), south.grants())
			require.Subset(t, north.people(), south.people())

			west := office{north.NewOrg("west")}
			require.Empty(t, west.run(people, importer.Plan{}).Rejected)
			require.Equal(t, north.people(), west.people())

			for _, file := range []string{grants, people} {
				home := north.run(file, importer.Plan{})
				require.Empty(t, home.Rejected)
				require.Zero(t, home.People.Created+home.People.Updated+home.Grants.Created, "where it came from, it changes nothing")
			}
		})
	}
}

func TestAnExportedMatrixImportsWithTheSameCells(t *testing.T) {
	north := newOffice(t)
	north.awkward()
	states := func(o office) map[string][]team.State {
		view := apptest.Must(o.Teams.View(o.Ctx, o.Admin, team.Query{}))(t)
		found := map[string][]team.State{}
		for _, row := range apptest.Must(o.Teams.Rows(o.Ctx, view, apptest.Must(o.Teams.Everyone(o.Ctx, view))(t)))(t) {
			for _, kind := range apptest.Must(o.Grants.Types(o.Ctx, o.Org.Org.ID))(t) {
				if state := row.Cell(kind.ID).State; state != team.Missing {
					found[row.Person.Name+": "+kind.Value] = append(found[row.Person.Name+": "+kind.Value], state)
				}
			}
		}
		return found
	}
	view := apptest.Must(north.Teams.View(north.Ctx, north.Admin, team.Query{}))(t)
	south := office{north.NewOrg("south")}
	south.addTypes()
	require.Empty(t, south.run(north.written(north.Exports.Matrix(north.Ctx, north.Admin, view, "xlsx")), importer.Plan{}).Rejected)
	require.Equal(t, states(north), states(south))
}
