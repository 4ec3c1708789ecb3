package importer_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/importer"
)

func TestNobodyIsMadeQualifiedByACellThatSaysOtherwise(t *testing.T) {
	for name, c := range map[string]struct {
		file             string
		grants, rejected []string
	}{
		"a result": {
			file:   "Name,Course,Date,Result,Expiry\nAna Silva,Diving,2026-03-15,Pass,2029-03-15\nBo Berg,Diving,2026-03-15,Fail,\nCy Okafor,Diving,2026-03-15,Did not attend,\n",
			grants: []string{"Ana Silva, Diving, active, 2026-03-15, 2029-03-15"},
		},
		"a column of yes and no": {
			file:   "Name,Course,Obtained,Valid?\nAna Silva,Diving,2026-03-15,Yes\nBo Berg,Diving,2026-03-15,No\n",
			grants: []string{"Ana Silva, Diving, active, 2026-03-15"},
		},
		"a status beside a grid's date": {
			file:   "Name,Diving obtained,Diving status\nAna Silva,2026-03-15,Suspended\nBo Berg,Booked 14/01/2027,\n",
			grants: []string{"Ana Silva, Diving, suspended, 2026-03-15"},
		},
		"due, and never completed, under two rows of headings": {
			file:   ",,Diving,,Forklift,\nName,Site,Completed,Due,Completed,Due\nAna Silva,North,2025-03-15,2028-03-15,,2027-01-31\n",
			grants: []string{"Ana Silva, Diving, active, 2025-03-15, 2028-03-15"},
		},
		"a period in a column": {
			file:   "Name,Course,Date completed,Valid for (years)\nAna Silva,Diving,2019-03-15,3\n",
			grants: []string{"Ana Silva, Diving, expired, 2019-03-15, 2022-03-14"},
		},
		"a period in a heading": {
			file:   "Name,Diving (annual) obtained\nAna Silva,2019-03-15\n",
			grants: []string{"Ana Silva, Diving, expired, 2019-03-15, 2020-03-14"},
		},
		"a month for a last day": {
			file:   "Name,Diving obtained,Diving expiry\nAna Silva,March 2025,11/2026\n",
			grants: []string{"Ana Silva, Diving, expired, 2025-03-01, 2026-11-30"},
		},
		"an X among ticks, and a word for a date": {
			file:     "Name,Diving,Forklift expiry\nAna Silva,✓,\nBo Berg,X,\nCy Okafor,,Due\n",
			grants:   []string{"Ana Silva, Diving, active, 2026-12-23"},
			rejected: []string{"3 Bo Berg: Diving", "4 Cy Okafor: Forklift expiry"},
		},
		"a 1 on a scale of skill": {
			file:     "Name,Lathe,Welding\nAna Silva,2,1\nBo Berg,3,0\n",
			rejected: []string{"2 Ana Silva: Welding"},
		},
		"sections and totals": {
			file:     "Name,Diving obtained,Forklift obtained\nWAREHOUSE,,\nAna Silva,2026-03-15,\nTotal trained,1,0\n",
			grants:   []string{"Ana Silva, Diving, active, 2026-03-15"},
			rejected: []string{"2 WAREHOUSE: Name", "4 Total trained: Name"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			require.ElementsMatch(t, c.rejected, places(o.run(c.file, creating).Rejected))
			require.Equal(t, c.grants, o.grants())
		})
	}
}

func TestSomeoneWhoHasLeftComesInDisabled(t *testing.T) {
	o := newOffice(t)
	o.run("Name,Leaving date,Diving expiry\nAna Silva,2027-06-30,2028-03-15\nBo Berg,2026-06-30,2028-03-15\n", creating)
	require.Equal(t, []string{"Ana Silva", "Bo Berg, disabled"}, o.people())
}

func TestAColumnOfDatesThatMayBeLastDaysIsAskedAbout(t *testing.T) {
	o := newOffice(t)
	const file = "Name,Course,Completed,Due date\nAna Silva,Diving,2020-03-15,2023-03-15\n"
	_, err := o.try(file, creating)
	apptest.RequireField(t, err, importer.ColumnField)
	_, err = importer.ParseUses([]string{"Due date:expiry"})
	apptest.RequireField(t, err, importer.ColumnField)

	o.run(file, importer.Plan{CreateTypes: true, Given: apptest.Must(importer.ParseUses([]string{"Due date:last_day"}))(t)})
	require.Equal(t, []string{"Ana Silva, Diving, expired, 2020-03-15, 2023-03-15"}, o.grants())
}
