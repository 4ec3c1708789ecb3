package sheet

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

const report = `Course report
Trainer
Name,Email
Hana,hana@example.org

Learners
Name,Email,Mark
Ana,ana@example.org,A
Bo,bo@example.org,B

Question,Answers
What is a ladder?,12
`

func TestTheListOfPeopleIsChosenAndAnotherCanBe(t *testing.T) {
	t.Parallel()
	file := open(t, report, Options{})
	require.Equal(t, [][]string{{"Name", "Email", "Mark"}, {"Ana", "ana@example.org", "A"}, {"Bo", "bo@example.org", "B"}}, table(file))
	require.Equal(t, []Table{{"Trainer", 3, 1, false}, {"Learners", 7, 2, false}}, file.Detected.Tables)
	require.Contains(t, file.Problems[0].Message, "read “Learners”, 2 rows under row 7")
	require.Equal(t, [][]string{{"Name", "Email"}, {"Hana", "hana@example.org"}}, table(open(t, report, Options{HeaderRow: 3})))
	require.Equal(t, table(file), table(open(t, strings.Replace(report, "Learners\n", "Learners\nWho,,Result\n", 1), Options{})))
}

func TestAHeaderThatIsRepeatedForEachCrewMakesOneListWhosePartsCanBeChosen(t *testing.T) {
	t.Parallel()
	const crews = "Crew A\nName,Email\nAna,ana@example.org\n\nCrew B\nName,Email\nBo,bo@example.org\n\nFail\nName,Email\nCy,cy@example.org\n"
	ana, bo := []string{"Ana", "ana@example.org"}, []string{"Bo", "bo@example.org"}
	file := open(t, crews, Options{})
	require.Equal(t, [][]string{ana, bo}, table(file)[1:])
	require.Contains(t, file.Problems[0].Message, "joined the lists that have the same headings: Crew A + Crew B")
	for n, want := range [][][]string{{ana, bo}, {ana}, {bo}, {{"Cy", "cy@example.org"}}} {
		var o Options
		o.Choose(file.Detected.Tables[n].Choice())
		require.Equal(t, want, table(open(t, crews, o))[1:])
	}
	require.Equal(t, [][]string{{"Name", "Crew"}, {"Ana", "A"}, {"Bo", "B"}}, table(open(t, "Name,Crew\nAna,A\n\nCrew B\nName,Crew\nBo,B\n", Options{})))
}

func TestASummaryWithItsHostsAddressLosesToTheGuests(t *testing.T) {
	t.Parallel()
	for _, address := range []string{"ana@example.org", ""} {
		file := open(t, "Meeting,Topic,User Email\n1,Aid,host@example.org\n\nName,User Email,Minutes\nAna,"+address+",5\nBo,,6\n", Options{})
		require.Equal(t, [][]string{{"Name", "User Email", "Minutes"}, {"Ana", address, "5"}, {"Bo", "", "6"}}, table(file))
	}
}

func TestASheetOfTrainersLosesAndIsNamed(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	require.NoError(t, book.SetSheetName("Sheet1", "Trainers"))
	_, err := book.NewSheet("Class")
	require.NoError(t, err)
	for _, name := range book.GetSheetList() {
		require.NoError(t, book.SetSheetCol(name, "A1", &[]string{"Email", name + "@example.org"}))
	}
	require.Equal(t, "Laurel read the sheet “Class”, and left out “Trainers”.", open(t, saved(t, book), Options{}).Problems[0].Message)
}

func TestANameIsPutTogetherOnce(t *testing.T) {
	t.Parallel()
	for file, want := range map[string][]int{
		"Name,First name,Email\nAna Silva,Ana,a@example.org\n":                                                 {0},
		"Student name,Surname,Email\nAna Silva,Silva,a@example.org\n":                                          {0},
		"Name,,Email\nAna,Silva,a@example.org\n":                                                               {0, 1},
		"First Name,Last Name / Family Name\nAna,Silva\n":                                                      {0, 1},
		"Name,Learner\nFirst aid,Ana Silva\nFirst aid,Bo Berg\n":                                               {1},
		"Email,Name as you would like it on your certificate\na@example.org,Ana S\n":                           {1},
		"Name,Name2,Email\n,Ana Silva,a@example.org\n":                                                         {1},
		"Learner,,Emergency contact,\nFirst name,Surname,Full name,Email\nAna,Silva,Pat Kin,pat@example.org\n": {0, 1},
	} {
		require.Equal(t, want, open(t, file, Options{}).NameColumns(), file)
	}
}

func TestHeadingsInTwoRowsAreJoined(t *testing.T) {
	t.Parallel()
	want := [][]string{{"Name", "Email", "First aid Passed", "First aid Expires", "Fire Passed", "Fire Expires"}, {"Ana", "ana@example.org", "1", "2", "3", "4"}}
	const row = "Ana,ana@example.org,1,2,3,4\n"
	require.Equal(t, want, table(open(t, "Name,Email,First aid,,Fire,\n,,Passed,Expires,Passed,Expires\n"+row, Options{})))
	require.Equal(t, want, table(open(t, ",,First aid,,Fire,\nName,Email,Passed,Expires,Passed,Expires\n"+row, Options{})))

	book := excelize.NewFile()
	for cell, cells := range map[string][]string{"A1": {"Name", "Email", "First aid", "", "Fire"}, "C2": {"Passed", "Expires", "Passed", "Expires"}, "A3": want[1]} {
		require.NoError(t, book.SetSheetRow("Sheet1", cell, &cells))
	}
	for _, merged := range [][2]string{{"A1", "A2"}, {"B1", "B2"}, {"C1", "D1"}, {"E1", "F1"}} {
		require.NoError(t, book.MergeCell("Sheet1", merged[0], merged[1]))
	}
	require.Equal(t, want, table(open(t, saved(t, book), Options{})))
}

func TestTheRecipientsColumnIsChosenByContentsAndHeadings(t *testing.T) {
	t.Parallel()
	const ask = -2
	for file, want := range map[string]int{
		"Email,Contact\nyes,ana@example.org\n":                             1,
		"Supervisor e-mail,Contact\nboss@example.org,ana@example.org\n":    1,
		"Personal email,Work email\nana@example.net,ana@example.org\n":     1,
		"Email,Username\nana@example.org,ana@example.org\n":                0,
		"Email 1,Email 2\nana@example.org,bo@example.org\n":                ask,
		"Name,Email,Manager email\nAna,,boss@example.org\n":                ask,
		"Personal email,Sponsor email\nana@example.org,pat@example.org\n":  0,
		"Username,Line Mgr Email\nana@example.org,pat@example.org\n":       0,
		"Teacher email,School email\nana@example.org,office@example.org\n": ask,
		"Name,Town\nAna,Leeds\n":                                           -1,
	} {
		got, err := open(t, file, Options{}).EmailColumn()
		if fault.HasCode(err, CodeAmbiguousRecipient) {
			got = ask
		}
		require.Equal(t, want, got, file)
	}
}

func TestAddressesPastedFromAMailProgramAreRows(t *testing.T) {
	t.Parallel()
	want := [][]string{{"Name", "Email"}, {"Silva, Ana", "ana@example.org"}, {"Bo Berg", "bo@example.org"}, {"", "cy@example.org"}}
	for _, list := range []string{
		`"Silva, Ana" <ana@example.org>, Bo Berg <bo@example.org>, cy@example.org`,
		"To: Silva, Ana <ana@example.org>; 'Bo Berg' <bo@example.org>; cy@example.org;",
		"Silva, Ana <ana@example.org>\r\nBo Berg <bo@example.org>\r\ncy@example.org\r\n",
		"From: Pat <pat@example.org>\nTo: Silva, Ana <ana@example.org<mailto:ana@example.org>>; Bo Berg <bo@example.org>\nCc: cy@example.org\nSubject: Aid\n",
		"Silva, Ana <ana@example.org>\n\"Bo Berg\" <bo@example.org>\ncy@example.org\n",
	} {
		require.Equal(t, want, table(open(t, list, Options{})), list)
	}
	want = [][]string{{"Name", "Email"}, {"Ana", "ana@example.org"}, {"Bo Berg", ""}, {"Cy Dunn", "cy@example.org"}}
	require.Equal(t, want, table(open(t, "Ana <ana@example.org>, Bo Berg, Cy Dunn <cy@example.org>", Options{})))
	require.Equal(t, append(want, []string{"Di", ""}), table(open(t, "Ana <ana@example.org>; Bo Berg; Cy Dunn <cy@example.org>; Di", Options{})))
}
