package register_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (s site) importFile(query, content string) *webtest.Response {
	return s.api.Send(http.MethodPost, "/api/v1/imports"+query, "text/csv", strings.NewReader(content))
}

func TestATeamsRequirementsShowInTheMatrix(t *testing.T) {
	s := start(t)
	ada, ben := s.Person("ada"), s.Person("ben")
	s.GrantWith(ada, s.aid, grant.Facts{LastDay: s.Day(40)})
	made := s.api.Post("/api/v1/teams", object{"name": "Crew B", "requiredTypes": []string{"first_aid"}, "memberIds": []any{ada.Person, ben.Person}}).Expect(201)
	path, matrix := "/api/v1/teams/"+made.At("id"), "/api/v1/matrix?team="+made.At("id")

	changed := s.api.JSON(http.MethodPut, path, object{"managerIds": []any{ada.Person}}).Expect(200)
	require.Equal(t, []string{"Crew B", "first_aid", string(ben.Person), string(ada.Person)}, fields(changed, "name", "requiredTypes.0", "memberIds.1", "managerIds.0"))
	require.JSONEq(t, changed.Body, s.api.Get(path).Body)
	s.api.JSON(http.MethodPut, path, object{"requiredTypes": []string{"unknown"}}).Expect(400)
	require.Equal(t, "2", s.api.Get("/api/v1/people?team="+made.At("id")).At("meta.totalItems"))

	row := []string{"data.0.name", "data.0.ready", "data.0.cells.first_aid.state", "data.0.cells.first_aid.required", "data.0.cells.first_aid.lastDay"}
	require.Equal(t, []string{"Ada Sample", "true", "valid", "true", string(s.Day(40))}, fields(s.api.Get(matrix), row...))
	require.Equal(t, []string{"Ada Sample", "true", "expiring"}, fields(s.api.Get(matrix+"&withinDays=40"), row[:3]...))
	require.Equal(t, []string{"Ada Sample", "false", "expired"}, fields(s.api.Get(matrix+"&asOf="+string(s.Day(41))), row[:3]...))
	require.Equal(t, []string{"Ben Sample", "false", "missing", "true"}, fields(s.api.Get(matrix+"&state=not-ready"), row[:4]...))
	s.api.Get(matrix + "&withinDays=soon").Expect(400)
	require.Contains(t, s.api.Get("/api/v1/matrix/export?state=not-ready").Expect(200).Body, "Ben Sample,ben@example.org,,Crew B,No,First aid,Missing")

	s.api.JSON(http.MethodDelete, path, nil).Expect(200)
	s.api.Get(matrix).Expect(404)
}

func TestAnImportAnswersWithItsCountsOrWithAQuestion(t *testing.T) {
	s := start(t)
	const grid = "Name,First aid,Diving\nAna Silva,03/04/2098,\nBo Berg,soon,05/06/2098\n"
	s.importFile("", grid).Expect(400)
	s.importFile("?cells=last-day", grid).Expect(400)
	s.importFile("?cells=last-day&dateOrder=day-first&dryRun=perhaps", grid).Expect(400)
	s.importFile("", "").Expect(400)

	const answered = "?cells=last-day&dateOrder=day-first&createTypes=true"
	counts := []string{"people.created", "people.updated", "grants.created", "grants.unchanged", "rejected.0.row", "rejected.0.column"}
	require.Equal(t, []string{"2", "0", "2", "0", "3", "First aid"}, fields(s.importFile(answered+"&dryRun=true", grid).Expect(200), counts...))
	require.Zero(t, s.Count("grants"))
	done := s.importFile(answered, grid).Expect(200)
	require.Equal(t, []string{"2", "0", "2", "0", "3", "First aid"}, fields(done, counts...))

	exported := s.api.Get("/api/v1/grants/export?filter.type=diving").Expect(200).Body
	require.Contains(t, exported, "Bo Berg")
	require.Contains(t, exported, "2098-06-05")
	require.NotContains(t, exported, "Ana Silva")
	s.api.Get("/api/v1/grants/export?format=pdf").Expect(400)

	s.api.Post("/api/v1/imports/"+done.At("id")+"/withdraw", nil).Expect(204)
	require.Zero(t, s.Count("grants"))
}
