package team_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
)

func TestSavingATeamLeavesWhatItDoesNotNameAndRefusesWhatIsNotOurs(t *testing.T) {
	d := newDepot(t)
	aid, ada, south := d.Type("first_aid"), d.Person("ada"), d.NewOrg("south")
	crew := d.team("Crew A", []grant.Type{aid}, ada)
	d.team("Crew B", nil)

	before := d.Snapshot()
	for field, in := range map[string]team.Input{
		"name":          {Name: new(" crew b ")},
		"requiredTypes": {Required: []id.Type{south.Type("diving").ID}},
		"memberIds":     {Name: new("Crew C"), Members: idsOf(south.Admin)},
		"managerIds":    {Managers: []id.Person{"nobody"}},
	} {
		_, err := d.Teams.Save(d.Ctx, d.Admin, crew.ID, in)
		apptest.RequireField(t, err, field)
		require.Equal(t, before["teams"], d.Snapshot()["teams"])
	}

	saved := apptest.Must(d.Teams.Save(d.Ctx, d.Admin, crew.ID, team.Input{Managers: idsOf(ada)}))(t)
	crew.Managers = idsOf(ada)
	require.Equal(t, crew, saved)
	require.Empty(t, apptest.Must(d.Teams.Save(d.Ctx, d.Admin, crew.ID, team.Input{Members: []id.Person{}}))(t).Members)
	require.Equal(t, 3, d.Count("events WHERE person_id = ? AND subject_id = ?", ada.Person, crew.ID), "put in, made a manager, and taken out")

	require.ErrorContains(t, d.Grants.DeleteType(d.Ctx, d.Admin, aid.Value), "team")
	require.NoError(t, d.Teams.Delete(d.Ctx, d.Admin, crew.ID))
	require.False(t, d.Actor(ada.Person).Manages)
	require.NoError(t, d.Grants.DeleteType(d.Ctx, d.Admin, aid.Value))
}

func TestAManagerReadsTheirOwnTeamsAndOnlyWhatIsRequiredOfThem(t *testing.T) {
	d := newDepot(t)
	aid, diving, private := d.Type("first_aid"), d.Type("diving"), d.Type("counselling")
	ada, ben := d.Person("ada"), d.Person("ben")
	d.Grant(ada, private, nil)
	crew, other := d.team("Crew", []grant.Type{aid}, ada), d.team("Divers", []grant.Type{diving}, ada, ben)
	mo := d.manager("mo", crew)

	view, rows := d.read(mo, team.Query{})
	require.Equal(t, []string{"Ada Sample"}, names(rows))
	require.Equal(t, []string{"first_aid", "diving"}, values(view.Types))
	_, err := d.Teams.View(d.Ctx, mo, team.Query{Team: other.ID})
	apptest.RequireFault(t, err, fault.KindNotFound)
	_, err = d.Teams.View(d.Ctx, mo, team.Query{Type: private.Value})
	apptest.RequireField(t, err, "type")
	_, err = d.Teams.View(d.Ctx, ada, team.Query{})
	apptest.RequireFault(t, err, fault.KindForbidden)
	_, err = d.Teams.Add(d.Ctx, mo, crew.ID, team.Member, idsOf(ben))
	apptest.RequireFault(t, err, fault.KindForbidden)

	view, rows = d.read(d.Issuer("ines", diving), team.Query{Team: other.ID})
	require.Equal(t, []string{"diving"}, values(view.Types), "an issuer reads the types in their scopes")
	require.Len(t, rows, 2)
}

func TestTheMatrixIsNotReadForAPastDay(t *testing.T) {
	d := newDepot(t)
	for field, q := range map[string]team.Query{"asOf": {AsOf: d.Day(-1)}, "withinDays": {WithinDays: new(-1)}, "state": {Show: "green"}} {
		_, err := d.Teams.View(d.Ctx, d.Admin, q)
		apptest.RequireField(t, err, field)
	}
}

func TestALargeOrganisationsFiguresAreCountedByTheJobAndAfterAChangeToATeam(t *testing.T) {
	d := newDepot(t)
	var file strings.Builder
	file.WriteString("Name,Team\n")
	for n := range 2001 {
		fmt.Fprintf(&file, "Worker %d,Crew\n", n)
	}
	apptest.Must(d.Imports.Run(d.Ctx, d.Admin, importer.File{Content: strings.NewReader(file.String())}, importer.Plan{}, false))(t)
	tally := func() team.Tally { return apptest.Must(d.Teams.Tally(d.Ctx, d.Admin))(t) }
	require.Equal(t, team.Count{People: 2001, Ready: 2001}, tally().Everyone)

	aid, crew := d.Type("first_aid"), apptest.Must(d.Teams.Teams(d.Ctx, d.Admin))(t)[0]
	crew = apptest.Must(d.Teams.Save(d.Ctx, d.Admin, crew.ID, team.Input{Required: []id.Type{aid.ID}}))(t)
	require.Zero(t, tally().Teams[crew.ID].Ready)

	d.Grant(account.Actor{Person: crew.Members[0]}, aid, nil)
	d.Time.Advance(time.Minute)
	require.NotZero(t, tally().CountedAt, "the page must say when")
	require.NoError(t, d.Teams.Recount(d.Ctx))
	require.Equal(t, 1, tally().Everyone.Ready)
}
