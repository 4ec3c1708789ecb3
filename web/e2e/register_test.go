package e2e_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func sampleRegister(t *testing.T, name string) string {
	return apptest.Must(filepath.Abs("../../app/importer/testdata/" + name))(t)
}

func readCSV(t *testing.T, content string) [][]string {
	return apptest.Must(csv.NewReader(strings.NewReader(strings.TrimPrefix(content, "\uFEFF"))).ReadAll())(t)
}

// crewBWithoutFirstAid works the answer out from the file itself.
func crewBWithoutFirstAid(t *testing.T, file string, today time.Time) (names []string) {
	type person struct{ name, email string }
	qualified := map[person]bool{}
	for _, row := range readCSV(t, string(apptest.Must(os.ReadFile(file))(t)))[1:] {
		if who := (person{row[0], row[1]}); row[2] == "B" {
			lastDay := apptest.Must(time.Parse("02/01/2006", row[6]))(t)
			qualified[who] = qualified[who] || row[4] == "First aid" && lastDay.AddDate(0, 0, 1).After(today)
		}
	}
	for who, is := range qualified {
		if !is {
			names = append(names, who.name)
		}
	}
	return names
}

func checkOnPage(page *browser.Page, file string) {
	page.Upload("Spreadsheet", file)
	page.Click("Continue")
	page.Click("Check the rows")
	page.WaitText("Nothing has changed yet")
}

// importOnPage takes a file through the three steps, and waits for the check and the result to show each of the texts.
func importOnPage(s *webtest.Server, page *browser.Page, file string, texts ...string) {
	checkOnPage(page, file)
	for _, text := range texts {
		page.WaitText(text)
	}
	page.Click("Import")
	page.WaitGone("Nothing has changed yet")
	s.RunJobs()
	page.WaitText("What next")
	for _, text := range texts {
		page.WaitText(text)
	}
}

func TestFromASpreadsheetToWhoLacksWhatAndOutAgain(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	s.Time.Set(time.Date(2026, 12, 23, 10, 0, 0, 0, time.UTC))
	list := sampleRegister(t, "register-list.csv")

	admin := browser.New(t)
	admin.Go(apptest.Must(s.Accounts.SetupLink(s.Ctx))(t))
	admin.Fill("Organisation name", "North Works")
	admin.Fill("Your name", "Morgan Sample")
	admin.Fill("Email address", "morgan@example.org")
	admin.Fill("Password", "correct horse battery")
	admin.Click("Create the organisation")
	admin.Within("Import your records").Click("Import")
	importOnPage(s, admin, list, "New people 256", "New credentials 402", "Already expired 75", "Problems 0", "9 new teams")

	admin.Click("Teams")
	admin.Click("Crew B")
	admin.Click("Choose what it requires")
	admin.Check("First aid")
	admin.Click("Save the team")
	admin.Click("See the matrix")
	admin.Select("State", "Not ready")
	admin.WaitURL("state=not-ready")
	lacking := crewBWithoutFirstAid(t, list, s.Now())
	require.NotEmpty(t, lacking)
	require.ElementsMatch(t, lacking, browser.Eval[[]string](admin, `[...document.querySelectorAll(".matrix tbody th bdi")].map(e => e.textContent)`))

	var morgan id.Person
	require.NoError(t, s.DB.QueryRow("SELECT id FROM people WHERE email = 'morgan@example.org'").Scan(&morgan))
	download := func(who account.Actor, link string) string { return s.SignedIn(who).Get(link).Expect(200).Body }
	north := apptest.Must(s.Accounts.ActorFor(s.Ctx, morgan))(t)
	var exported []string
	for _, row := range readCSV(t, download(north, admin.Href("Export as CSV")))[1:] {
		exported = append(exported, row[0])
		require.Equal(t, []string{"No", "First aid"}, row[4:6])
	}
	require.ElementsMatch(t, lacking, exported)

	admin.Viewport(360, 740)
	for _, name := range lacking {
		admin.WaitText(name + " Not ready")
	}
	admin.Viewport(1280, 800)

	admin.Go(s.URL + "/manage/imports/new")
	checkOnPage(admin, list)
	admin.WaitText("New people 0 0 changed, 256 left alone New credentials 0 0 renewing, 402 left alone")
	admin.WaitText("There is nothing to import")

	admin.Click("Credentials")
	workbook := filepath.Join(t.TempDir(), "credentials.xlsx")
	require.NoError(t, os.WriteFile(workbook, []byte(download(north, admin.Href("Export for Excel"))), 0o600))
	south := s.NewOrg("south")
	other := signIn(t, s, south.Admin)
	other.Go(s.URL + "/manage/imports/new")
	importOnPage(s, other, workbook, "New people 256", "New credentials 402", "Already expired 75", "Problems 0", "9 new teams")
	credentials := func(who account.Actor) (lines []string) {
		for _, row := range readCSV(t, download(who, admin.Href("Export as CSV"))) {
			lines = append(lines, strings.Join(row[:len(row)-1], ",")) // all but the person's id
		}
		return slices.Sorted(slices.Values(lines))
	}
	require.Equal(t, credentials(north), credentials(south.Admin))

	require.NoError(t, s.Grants.SweepExpiry(s.Ctx))
	s.RunJobs()
	require.Zero(t, s.Count("mail_messages"))
	require.Empty(t, admin.Errors())
}

func TestAGridIsImportedReadAsAMatrixAndWithdrawn(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	s.Time.Set(time.Date(2026, 12, 23, 10, 0, 0, 0, time.UTC))
	admin := signIn(t, s, s.NewOrg("north").Admin)
	admin.Go(s.URL + "/manage/imports/new")
	importOnPage(s, admin, sampleRegister(t, "register-grid.csv"), "New people 3", "New credentials 5", "Already expired 1", "2 new teams")
	imported := admin.URL()

	admin.Go(s.URL + "/manage/matrix?q=0101")
	admin.WaitText("Ana Silva Ready Valid until 13 Mar 2028 – Expired 25 Aug 2026")

	admin.Go(imported)
	admin.Click("Withdraw")
	admin.Click("Withdraw the import")
	admin.WaitText("The import is withdrawn")
	require.Zero(t, s.Count("grants"))
}
