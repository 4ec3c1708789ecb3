package demo

import (
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
)

// register puts the crew in teams, imports the orchard volunteers from their old grid, and leaves a second import as a draft.
func (s *story) register() {
	s.at(9, func() {
		s.team("Street crew", crew[:9], "amara", "site_safety", "first_aid")
		s.team("Parks crew", crew[9:18], "theo", "site_safety", "power_tools")
		s.team("Community kitchen", []string{"Keiko", "Omar", "Isla", "Rosa", "Uma"}, "ines", "food_hygiene")
	})
	s.at(6, func() {
		day := func(days int) string { return s.Now().AddDate(0, 0, days).Format("2 Jan 2006") }
		grid := "Orchard volunteers (expiry dates)\n\nStaff no.,Name,Email,Team,First aid,Site safety induction\n" +
			"RW-201,Aled Pryce,aled@example.org,Orchard," + day(240) + ",Yes\n" +
			"RW-202,Bao Tran,,Orchard," + day(26) + ",Yes\n" +
			"RW-203,Carmen Ruiz,carmen@example.org,Orchard," + day(-40) + ",Yes\n" +
			"RW-204,Dara Quinn,,Orchard,soon,Yes\n"
		must(s.Imports.Run(s.ctx, s.cast["morgan"], importer.File{Name: "Orchard volunteers.csv", Content: strings.NewReader(grid)}, importer.Plan{}, false))
	})
	s.at(5.9, func() {
		teams := must(s.Teams.Teams(s.ctx, s.cast["morgan"]))
		orchard := teams[slices.IndexFunc(teams, func(t team.Team) bool { return t.Name == "Orchard" })]
		must(s.Teams.Save(s.ctx, s.cast["morgan"], orchard.ID, team.Input{Required: s.typeIDs("first_aid", "site_safety")}))
	})
	s.at(0.3, func() {
		list := "Name,Crew,Qualification,Expires,Licence number\nBao Tran,Orchard,Chainsaw,31 Mar 2031,CS-SAMPLE-12\nEwan Reid,Orchard,Chainsaw,30 Jun 2030,CS-SAMPLE-40\n"
		draft := must(s.Imports.Begin(s.ctx, s.cast["morgan"], importer.File{Name: "Chainsaw tickets.csv", Content: strings.NewReader(list)}))
		check(s.Imports.Check(s.ctx, s.cast["morgan"], draft.ID, func(*importer.Plan) {}))
		check(s.Teams.SendDigests(s.ctx))
	})
}

func (s *story) typeIDs(values ...string) []id.Type {
	return must(s.Grants.TypeIDs(s.ctx, s.org.ID, "types", values))
}

func (s *story) team(name string, members []string, manager string, required ...string) {
	must(s.Teams.Save(s.ctx, s.cast["morgan"], "", team.Input{
		Name: &name, Required: s.typeIDs(required...), Managers: []id.Person{s.cast[manager].Person},
		Members: slice.Map(members, func(name string) id.Person { return s.cast[handle(name)].Person }),
	}))
}
