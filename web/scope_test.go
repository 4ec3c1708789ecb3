package web_test

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/webtest"
)

// outsider is someone in the stage's organisation to whom its rows do not belong.
type outsider struct {
	who account.Actor
	// hidden names the parameters whose values no answer may show.
	hidden []string
	// open has the routes that take an id and rightly answer them, with any of hidden that each may show.
	open map[string][]string
	// refusals are the statuses that every other route may answer with.
	refusals []int
}

// sweep sends the stage's real ids to every route that the outsider's role admits. Each must refuse and change nothing.
func (o outsider) sweep(t *testing.T, st *webtest.Stage) {
	s := st.Server
	c := newCaller(s, o.who)
	rows := func() map[string]string {
		snapshot := s.Snapshot()
		delete(snapshot, "api_tokens") // which note when they were last used
		return snapshot
	}
	requireHidden := func(l line, answer *webtest.Response) {
		for _, name := range o.hidden {
			inAddress := strings.Contains(l.Path, ":"+name) // which a page may repeat
			if !inAddress && !slices.Contains(o.open[l.key()], name) {
				assert.NotContains(t, answer.Body, st.Params[name], "%s shows the %s", l.key(), name)
			}
		}
	}

	var guarded, readable []line
	var opened []string
	for _, l := range lines(t, s) {
		takesIDs := strings.Contains(l.Path, ":") || st.Bodies[l.key()] != ""
		_, isOpen := o.open[l.key()]
		if isOpen {
			opened = append(opened, l.key())
		}
		switch {
		case l.rule == "public" || !c.admitted(l):
		case takesIDs && !isOpen:
			guarded = append(guarded, l)
		case l.Method == http.MethodGet:
			readable = append(readable, l)
		}
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(o.open)), opened, "an open route does not exist")
	require.NotEmpty(t, guarded)

	before := rows()
	for _, l := range guarded {
		answer := l.send(c.client(l), st.Path(l.Path), st.Bodies[l.key()])
		assert.Contains(t, o.refusals, answer.Status, "%s", answer)
		requireHidden(l, answer)
	}
	require.Equal(t, before, rows())

	for _, l := range readable {
		answer := l.send(c.client(l), st.Path(l.Path), "")
		assert.Less(t, answer.Status, 400, "%s", answer)
		requireHidden(l, answer)
	}
}

func TestAnIssuerReachesNothingOfATypeOutsideTheirScopes(t *testing.T) {
	t.Parallel()
	st := webtest.Start(t, apptest.AllowPrivateTargets).NewStage("north")
	outsider{
		who:    st.Org.Issuer("outsider", st.Type("forklift")),
		hidden: []string{"request_id", "evidence_id", "grant_id", "offer_id", "invitation_id", "batch_id", "decision_id", "check_id"},
		open: map[string][]string{
			"GET /my/catalogue/:value":    nil,
			"GET /my/teams/:team_id/join": nil, "POST /my/teams/:team_id/join": nil, // whoever has a team's link may
			"GET /review/grant/:person_id":          nil,
			"GET /manage/people/:person_id/suspend": nil, // which finds nothing that is theirs to suspend
			// A card and its photo are a person's, and no type's.
			"GET /manage/people/:person_id/card": nil, "GET /manage/people/:person_id/card/card.pdf": nil, "GET /manage/people/:person_id/card/new": nil,
			"POST /manage/people/:person_id/card/new": nil, "POST /manage/people/:person_id/card/photo": nil, "POST /api/v1/people/:person_id/card": nil,
			"GET /manage/teams/:team_id/cards": nil, "GET /manage/teams/:team_id/cards/cards.pdf": nil, "GET /photos/:photo_id": nil, "POST /photos/:photo_id": nil,
			// Staff see that someone holds a type, though not its claims.
			"GET /manage/people/:person_id":     nil,
			"GET /issuers/credentials/:user_id": {"grant_id"},
		},
		refusals: []int{403, 404},
	}.sweep(t, st)
}

func TestAHolderReachesNothingOfAnotherHolder(t *testing.T) {
	t.Parallel()
	st := webtest.Start(t, apptest.AllowPrivateTargets).NewStage("north")
	who := st.Person("outsider", account.Improver)
	st.Grant(who, st.Kind, nil) // so that only ownership keeps them from the other's step
	outsider{
		who: who,
		hidden: []string{
			"request_id", "my_request_id", "evidence_id", "grant_id", "my_grant_id", "access_id", "my_access_id", "session_id", "token_id", "page_token",
			"card_token", "photo_id", "certificate_token", "badge_token",
		},
		open: map[string][]string{
			"GET /my/catalogue/:value": nil, "GET /tasks/:workflow_id": nil, "GET /workflows/:workflow_id": nil,
			"GET /my/teams/:team_id/join": nil, "POST /my/teams/:team_id/join": nil,
		},
		// A step that is taken is a conflict, and the page that would release it leads back to the workflow.
		refusals: []int{303, 403, 404, 409},
	}.sweep(t, st)
}

func TestACheckerReachesNothingButCardsAndTheirOwnChecks(t *testing.T) {
	t.Parallel()
	st := webtest.Start(t, apptest.AllowPrivateTargets).NewStage("north")
	outsider{
		who:    st.Person("outsider", account.Checker),
		hidden: []string{"request_id", "evidence_id", "grant_id", "person_id", "offer_id", "check_id", "card_token", "photo_id", "certificate_token"},
		open: map[string][]string{
			"GET /my/catalogue/:value": nil, "GET /my/teams/:team_id/join": nil, "POST /my/teams/:team_id/join": nil, "POST /review/checks/new": nil,
		},
		refusals: []int{303, 403, 404, 409},
	}.sweep(t, st)
}

func TestAMalformedIDIsMissingOnEveryRoute(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	st := s.NewStage("north")
	admin := newCaller(s, st.Admin)
	for _, l := range lines(t, s) {
		if l.rule == "public" || !strings.Contains(l.Path, ":") {
			continue
		}
		path := webtest.FillPath(l.Path, func(string) string { return "not-an-id" })
		answer := l.send(admin.client(l), path, st.Bodies[l.key()])
		assert.Contains(t, []int{400, 404}, answer.Status, "%s", answer)
	}
}
