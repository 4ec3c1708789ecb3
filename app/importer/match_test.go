package importer_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/importer"
)

const staff = "Name,Email,Staff number\n"

func TestPeopleAreMatchedByNumberThenAddressThenName(t *testing.T) {
	o := newOffice(t)
	o.run(staff+"Ana Silva,,1\nBo Berg,bo@example.org,\nCy Okafor,,\nDi Wang,di@example.org,4\n", creating)

	done := o.run(staff+"Ana Costa,ana@example.org,1\nBO BERG,BO@example.org,2\ncy okafor,,\nDi Wang,other@example.org,4\n", creating)
	require.Equal(t, importer.People{Updated: 2, Unchanged: 2}, done.People)
	require.Equal(t, []string{"Ana Costa, ana@example.org, 1", "Bo Berg, bo@example.org, 2", "Cy Okafor", "Di Wang, di@example.org, 4"}, o.people())
	require.Equal(t, []string{"2 Ana Costa: Name", "5 Di Wang: Email"}, places(done.Warnings), "a new name is taken and told, and a new address only told")
}

func TestADoubtfulMatchIsAQuestionNeverAMerge(t *testing.T) {
	for why, row := range map[string]string{
		"the number is one person's and the address another's": "Ana Silva,bo@example.org,1",
		"the number is known under another name":               "Leo Stone,,1",
		"the address is known under another name":              "Leo Stone,ana@example.org,",
		"the address is known with another number":             "Ana Silva,ana@example.org,9",
	} {
		t.Run(why, func(t *testing.T) {
			o := newOffice(t)
			o.run(staff+"Ana Silva,ana@example.org,1\nBo Berg,bo@example.org,2\n", creating)
			file, before := "Name,Email,Staff number,Team\n"+row+",Park\n", o.people()

			_, err := o.try(file, creating)
			apptest.RequireField(t, err, "doubtful")
			require.ErrorContains(t, err, string(o.personCalled("Ana Silva")))
			require.Len(t, o.run(file, importer.Plan{OtherAnswers: importer.LeaveOut}).Rejected, 1)
			require.Equal(t, before, o.people())

			chosen := o.run(file, importer.Plan{Answers: map[int]importer.Answer{2: importer.Answer(o.personCalled("Ana Silva"))}})
			require.Equal(t, importer.People{Updated: 1}, chosen.People)
			require.Equal(t, 1, o.Count("team_members JOIN people ON id = person_id WHERE external_id = '1'"))
		})
	}
}

func TestSomeoneTakenAsNewDoesNotTakeAnothersAddress(t *testing.T) {
	o := newOffice(t)
	o.run(staff+"Mia Stone,home@example.org,\n", creating)
	o.run(staff+"Leo Stone,home@example.org,\n", importer.Plan{OtherAnswers: importer.SomeoneNew})
	require.Equal(t, []string{"Leo Stone", "Mia Stone, home@example.org"}, o.people())
}

func TestNamesakesStayApart(t *testing.T) {
	o := newOffice(t)
	done := o.run("Name,Email,Crew,Qualification\nAna Silva,ana@example.org,A,Diving\nAna Silva,,A,Diving\nAna Silva,,A,Rigging\nAna Silva,,B,Diving\n", creating)
	require.Equal(t, []string{"Ana Silva, Crew A", "Ana Silva, ana@example.org, Crew A"}, o.people())
	require.Equal(t, []string{"5 Ana Silva: Name"}, places(done.Rejected), "nothing says whether the one in another crew is the same person")
}
