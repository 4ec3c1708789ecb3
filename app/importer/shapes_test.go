package importer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

func TestTheSampleListComesInWholeAndAgainChangesNothing(t *testing.T) {
	o := newOffice(t)
	list := sample(t, "register-list.csv")
	before := o.Snapshot()
	rehearsed := apptest.Must(o.Imports.Run(o.Ctx, o.Admin, fileOf(list), creating, true))(t)
	require.Equal(t, before, o.Snapshot(), "a dry run stores nothing")

	done := o.run(list, creating)
	require.Equal(t, importer.People{Created: 256}, done.People)
	require.Equal(t, importer.Grants{Created: 402, Expired: o.Count("grants WHERE last_day < '2026-12-23'")}, done.Grants)
	require.NotZero(t, done.Grants.Expired)
	require.Empty(t, done.Rejected)
	require.ElementsMatch(t, []string{"Crew A", "Crew B", "Crew C", "Crew D", "Crew E", "Crew F", "North depot", "Harbour", "Park"}, done.NewTeams)
	require.Equal(t, 10, o.Count("people WHERE email IS NULL"))
	require.Contains(t, o.people(), "Ana García, w001@example.org, Crew B + Harbour")
	require.Contains(t, o.grants(), "Ana García, Forklift, expired, 2023-08-26, 2026-08-25, Lift School, L-57218")
	require.Equal(t, []account.Role{account.Improver}, apptest.Must(o.Accounts.Person(o.Ctx, o.Admin, o.personCalled("Ana García")))(t).Roles)
	rehearsed.ID = done.ID
	require.Equal(t, rehearsed, done)

	people, grants := o.people(), o.grants()
	again := o.run(list, creating)
	require.Equal(t, importer.People{Unchanged: 256}, again.People)
	require.Equal(t, importer.Grants{Unchanged: 402}, again.Grants)
	require.Equal(t, people, o.people())
	require.Equal(t, grants, o.grants())

	require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
	o.RunJobs()
	require.Zero(t, o.Count("mail_messages"))
	require.Zero(t, o.Count("offers"))
}

func TestTheSampleGridGivesItsStatedResult(t *testing.T) {
	o := newOffice(t)
	done := o.run(sample(t, "register-grid.csv"), creating)
	require.Empty(t, done.Rejected)
	require.Equal(t, importer.Grants{Created: 5, Expired: 1}, done.Grants)
	require.Equal(t, []string{"Ana Silva, 0101, Crew A", "Bo Öberg, 0102, Crew A", "Cy Okafor, 0103, Crew B"}, o.people())
	require.Equal(t, []string{"Ana Silva, First aid, active, 2028-03-13", "Ana Silva, Working at height, expired, 2026-08-25", "Bo Öberg, Forklift, active, 2029-06-30",
		"Cy Okafor, First aid, active, 2028-01-14", "Cy Okafor, Forklift, active, 2028-01-14"},
		o.lines("SELECT concat_ws(', ', holder_name, label, status, last_day) FROM grants g JOIN credential_types t ON t.id = type_id WHERE g.org_id = ?"))
}

func TestEachShapeIsToldByItsHeadings(t *testing.T) {
	for name, c := range map[string]struct {
		file           string
		plan           importer.Plan
		people, grants []string
	}{
		"people": {
			file:   "First name,Surname,E-mail,Employee No,Teams,Start date\nAna,Silva,ana@example.org,007,\"Night, Park\",2020-01-31\nBo,Berg,,008,PARK.,2021-02-28\n",
			people: []string{"Ana Silva, ana@example.org, 007, Night + Park", "Bo Berg, 008, Park"},
		},
		"a list whose last day comes from the type": {
			file:   "Name,Course,Date completed\nAna Silva,FIRST AID,2026-03-14\nBo Berg,first_aid,2024-03-14\n",
			people: []string{"Ana Silva", "Bo Berg"},
			grants: []string{"Ana Silva, First aid, active, 2026-03-14, 2027-03-13", "Bo Berg, First aid, expired, 2024-03-14, 2025-03-13"},
		},
		"a list of one type": {
			file: "Name,Obtained,Expiry date\nAna Silva,2026-03-14,never\n", plan: importer.Plan{OneType: "first_aid"},
			people: []string{"Ana Silva"}, grants: []string{"Ana Silva, First aid, active, 2026-03-14"},
		},
		"a grid of ticks": {
			file:   "Name,First aid\nAna Silva,✓\nBo Berg,no\nCy Okafor,\n",
			people: []string{"Ana Silva", "Bo Berg", "Cy Okafor"}, grants: []string{"Ana Silva, First aid, active, 2026-12-23, 2027-12-22"},
		},
		"a grid whose headings say what its dates are": {
			file:   "Name,First aid obtained,First aid expiry,First aid number\nAna Silva,2026-03-14,2029-01-31,L-1\n",
			people: []string{"Ana Silva"}, grants: []string{"Ana Silva, First aid, active, 2026-03-14, 2029-01-31, L-1"},
		},
		"a grid of days obtained": {
			file: "Name,First aid\nAna Silva,2026-03-14\n", plan: importer.Plan{Cells: importer.CellsAreObtained},
			people: []string{"Ana Silva"}, grants: []string{"Ana Silva, First aid, active, 2026-03-14, 2027-03-13"},
		},
		"dates that read both ways, once their order is given": {
			file: "Name,Qualification,Obtained\nAna Silva,First aid,03/04/2026\n", plan: importer.Plan{Reading: sheet.Options{DateOrder: sheet.MonthFirst}},
			people: []string{"Ana Silva"}, grants: []string{"Ana Silva, First aid, active, 2026-03-04, 2027-03-03"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.Type("first_aid", func(in *grant.TypeInput) { in.ValidForMonths = 12 })
			require.Empty(t, o.run(c.file, c.plan).Rejected)
			require.Equal(t, c.people, o.people())
			require.Equal(t, c.grants, o.grants())

			o.Time.Advance(48 * time.Hour)
			again := o.run(c.file, c.plan)
			require.Equal(t, importer.People{Unchanged: len(c.people)}, again.People)
			require.Equal(t, importer.Grants{Unchanged: len(c.grants)}, again.Grants)
		})
	}
}

func TestAQuestionIsAskedAndStoresNothing(t *testing.T) {
	o := newOffice(t)
	before := o.Snapshot()
	for field, file := range map[string]string{
		"cells":     "Name,First aid\nAna Silva,2026-03-14\n",
		"dateOrder": "Name,Qualification,Expires\nAna Silva,First aid,03/04/2028\n",
		"type":      "Name,Expires\nAna Silva,2028-03-14\n",
		"use.0":     "Colour,Size\nRed,Large\n",
	} {
		_, err := o.try(file, creating)
		apptest.RequireField(t, err, field)
	}
	_, err := o.try("Name,Email\n", creating)
	apptest.RequireFault(t, err, fault.KindInvalid)
	require.Equal(t, before, o.Snapshot())
}

func TestEachProblemNamesItsRowPersonAndColumnAndTheRestComesIn(t *testing.T) {
	o := newOffice(t)
	o.Type("first_aid")
	done := o.run(`Name,Email,Qualification,Obtained,Expires,Status
Ana Silva,ana@example.org,First aid,2026-03-14,2028-03-13,
Bo Berg,bo at example,First aid,2026-03-14,2028-03-13,
Cy Okafor,,Diving,2026-03-14,2028-03-13,
Di Wang,,First aid,2026-03-14,soon,
Ed Tran,,First aid,2027-03-14,2028-03-13,
Fay Cole,,First aid,2026-03-14,2028-03-13,expired
Gus Hill,,First aid,2026-03-14,2028-03-13,unsure
Leo Stone,ana@example.org,First aid,2026-03-14,2028-03-13,
Ivy Park,,First aid,2026-03-14,2028-03-13,booked
`, importer.Plan{})
	require.Equal(t, []string{"3 Bo Berg: Email", "4 Cy Okafor: Qualification", "5 Di Wang: Expires", "6 Ed Tran: Obtained", "7 Fay Cole: Qualification",
		"8 Gus Hill: Status", "9 Leo Stone: Email"}, places(done.Rejected))
	require.Equal(t, []string{"10 Ivy Park: Status"}, places(done.Warnings))
	require.Equal(t, []string{"Ana Silva, ana@example.org", "Ivy Park"}, o.people())
	require.Equal(t, []string{"Ana Silva, First aid, active, 2026-03-14, 2028-03-13"}, o.grants())
}

func TestOnlyAnAdminImports(t *testing.T) {
	o := newOffice(t)
	_, err := o.Imports.Run(o.Ctx, o.Issuer("ines", o.Type("first_aid")), fileOf("Name\nAna Silva\n"), creating, true)
	apptest.RequireFault(t, err, fault.KindForbidden)
}
