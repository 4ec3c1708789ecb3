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
	require.Equal(t, []Table{{"Trainer", 3, 1}, {"Learners", 7, 2}}, file.Detected.Tables)
	require.Contains(t, file.Problems[0].Message, "read “Learners”, 2 rows under row 7")
	require.Equal(t, [][]string{{"Name", "Email"}, {"Hana", "hana@example.org"}}, table(open(t, report, Options{HeaderRow: 3})))
	require.Equal(t, table(file), table(open(t, strings.Replace(report, "Learners\n", "Learners\nWho,,Result\n", 1), Options{})))
}

func TestAHeaderThatIsRepeatedForEachCrewMakesOneList(t *testing.T) {
	t.Parallel()
	file := open(t, "Crew A\nName,Email\nAna,ana@example.org\n\nCrew B\nName,Email\nBo,bo@example.org\n", Options{})
	require.Equal(t, [][]string{{"Name", "Email"}, {"Ana", "ana@example.org"}, {"Bo", "bo@example.org"}}, table(file))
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
		"Email,Contact\nyes,ana@example.org\n":                          1,
		"Supervisor e-mail,Contact\nboss@example.org,ana@example.org\n": 1,
		"Personal email,Work email\nana@example.net,ana@example.org\n":  1,
		"Email,Username\nana@example.org,ana@example.org\n":             0,
		"Email 1,Email 2\nana@example.org,bo@example.org\n":             ask,
		"Name,Email,Manager email\nAna,,boss@example.org\n":             ask,
		"Name,Town\nAna,Leeds\n":                                        -1,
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
	} {
		require.Equal(t, want, table(open(t, list, Options{})), list)
	}
}
