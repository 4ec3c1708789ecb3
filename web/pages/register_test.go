package pages_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/web/webtest"
)

// withCrew is an organisation whose one team requires first aid.
func withCrew(t *testing.T) (*webtest.Server, *apptest.Org, grant.Type, team.Team) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	aid := o.Type("first_aid")
	return s, o, aid, apptest.Must(s.Teams.Save(s.Ctx, o.Admin, "", team.Input{Name: new("Crew B"), Required: []id.Type{aid.ID}}))(t)
}

func TestATeamsLinkPutsNewcomersAndMembersInIt(t *testing.T) {
	s, o, _, crew := withCrew(t)
	link := s.Teams.Link(o.Org, crew.ID)

	newcomer := s.Stranger()
	form := newcomer.Get(link).Shows("Crew B")
	newcomer.Form(form.Find("main form").AttrOr("action", ""), webtest.Values("name", "Ada Sample", "email", "ada@example.org", "team", form.Value("team"))).Expect(303)
	require.Zero(t, s.Count("team_members"), "until the address is confirmed")
	newcomer.Form(address.SignInConfirm, webtest.Values("t", string(s.LastToken("ada@example.org")))).Expect(303)
	home := newcomer.Get(address.MyCredentials).Shows("What your teams require", "Crew B", "Not ready")
	require.Equal(t, 1, home.Find(`a[href="`+address.CatalogueType.For("first_aid")+`"]`).Length())

	member := s.SignedIn(o.Person("ben", account.Improver))
	member.Get(link).Follow().Shows("Join Crew B")
	require.Equal(t, 1, s.Count("team_members"), "opening a link changes nothing")
	member.Form(address.MyTeamJoin.For(crew.ID), nil).Follow().Shows("You are in the team Crew B")
	require.Equal(t, 2, s.Count("team_members"))
}

func TestPeopleAreTickedOrFilteredIntoATeam(t *testing.T) {
	s, o, _, crew := withCrew(t)
	ada, ben := o.Person("ada"), o.Person("ben")
	o.Person("cy")
	admin := s.SignedIn(o.Admin)
	apply := func(change string, chosen ...string) *webtest.Response {
		return admin.Form(address.ChosenPeopleApply, webtest.Values(append(chosen, "change", change, "team", string(crew.ID))...))
	}
	admin.Form(address.ChosenPeople, webtest.Values("person", string(ada.Person), "person", string(ben.Person))).Shows("Ada Sample", "Ben Sample")
	apply("add", "person", string(ada.Person), "person", string(ben.Person)).Follow().Shows("2 people were put in Crew B")
	apply("manage", "all", "true", "filter", "q=cy").Follow().Shows("1 person was made a manager of Crew B")
	apply("remove", "all", "true", "filter", "q=ben&team="+string(crew.ID)).Follow().Shows("1 person was taken out of Crew B")
	admin.Get(address.Home).Shows("0 of 1 ready")
	require.NotContains(t, admin.Get(address.PeopleExport+"?team="+string(crew.ID)).Expect(200).Body, "Ben")
}

func TestEachCellLeadsToItsRecordOrToGrantingIt(t *testing.T) {
	s, o, aid, _ := withCrew(t)
	held := o.GrantWith(o.Person("ada"), aid, grant.Facts{Number: "L-4711"})
	asked := o.Ask(o.Person("ben", account.Improver), aid)
	o.Person("cy")
	admin := s.SignedIn(o.Admin)
	cellOf := func(name string) string {
		return admin.Get(address.Matrix+"?q="+name+"@").Find(".matrix td a").AttrOr("href", "")
	}
	require.Contains(t, cellOf("ada"), string(held.ID))
	require.Contains(t, cellOf("ben"), string(asked.ID))
	admin.Get(cellOf("cy")).Expect(200).Shows("Cy Sample", "First aid")

	admin.Get("/search?q=l-4711").Shows("Ada Sample", "L-4711")
}

func TestABatchOfSeveralQualificationsPointsToTheImport(t *testing.T) {
	s, o, aid, _ := withCrew(t)
	file := &batch.Upload{Name: "all.csv", Content: strings.NewReader("Email,Qualification\nada@example.org,First aid\nben@example.org,Forklift\n")}
	draft := apptest.Must(s.Batches.Begin(s.Ctx, o.Admin, batch.Start{Type: aid.Value, File: file}))(t)
	page := s.SignedIn(o.Admin).Get("/manage/batches/" + string(draft.ID) + "/columns").Shows("Forklift")
	require.Equal(t, 1, page.Find(`main a[href="`+address.NewImport+`"]`).Length())
}
