package web_test

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/route"
	"github.com/laurel-portal/laurel/web/webtest"
)

// line is one route of the table, with its rule as testdata/routes has it.
type line struct {
	route.Route
	table route.Table
	rule  string
}

func (l line) key() string { return l.Method + " " + l.Path }

func (l line) send(c *webtest.Client, path, body string) *webtest.Response {
	contentType := "application/json"
	if l.table.Cookies {
		contentType = "application/x-www-form-urlencoded"
	}
	return c.Send(l.Method, path, contentType, strings.NewReader(body))
}

// lines fails on a route whose rule is not written down, so that adding or loosening one is always a visible change.
func lines(t *testing.T, s *webtest.Server) (all []line) {
	written := map[string]string{}
	for _, file := range apptest.Must(filepath.Glob("testdata/routes/*.txt"))(t) {
		for text := range strings.Lines(string(apptest.Must(os.ReadFile(file))(t))) {
			if f := strings.Fields(text); len(f) == 3 {
				written[f[0]+" "+f[1]] = f[2]
			}
		}
	}
	var wrong []string
	for _, table := range web.Tables(s.App, web.Options{}) {
		for _, r := range table.Routes {
			l := line{r, table, written[r.Method+" "+r.Path]}
			delete(written, l.key())
			if l.rule != r.Access.String() {
				wrong = append(wrong, l.key()+" "+r.Access.String())
			}
			all = append(all, l)
		}
	}
	if len(wrong) > 0 {
		t.Fatalf("testdata/routes lacks, or differs on:\n%s", strings.Join(wrong, "\n"))
	}
	require.Empty(t, written, "testdata/routes has routes that do not exist")
	return all
}

// caller is one person, with a session, a plain token and a token for each scope.
type caller struct {
	account.Actor
	browser, api *webtest.Client
	scoped       map[string]*webtest.Client
}

func newCaller(s *webtest.Server, who account.Actor) caller {
	c := caller{who, s.SignedIn(who), s.API(who), map[string]*webtest.Client{}}
	for _, scope := range account.TokenScopes {
		c.scoped[string(scope)] = s.API(who, scope)
	}
	return c
}

func (l line) scopes() []string {
	if scopes, scoped := strings.CutPrefix(l.rule, "scope:"); scoped {
		return strings.Split(scopes, ",")
	}
	return nil
}

// client is the one with the best chance on a route.
func (c caller) client(l line) *webtest.Client {
	switch {
	case l.table.Cookies:
		return c.browser
	case l.scopes() != nil:
		return c.scoped[l.scopes()[0]]
	}
	return c.api
}

// admitted reads the written rule, apart from the code that enforces it.
func (c caller) admitted(l line) bool {
	if l.rule == "operator" {
		return c.Operator
	}
	holds := func(name string) bool { return c.Holds(account.Role(name)) || name == "manager" && c.Manages }
	return l.rule == "signed-in" || holds("admin") || slices.ContainsFunc(strings.Split(l.rule, ","), holds)
}

func missing(name string) string {
	switch {
	case name == "value" || name == "user_id":
		return "missing"
	case strings.HasSuffix(name, "_number"):
		return "987654321"
	}
	return "01900000-0000-7000-8000-000000000000"
}

func TestEveryRouteRefusesStrangersAndWrongRoles(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	st := s.NewStage("north")
	manager := st.Person("manager")
	apptest.Must(st.Teams.Add(st.Ctx, st.Admin, id.Team(st.Params["team_id"]), team.Manager, []id.Person{manager.Person}))(t)
	var callers []caller
	for _, who := range []account.Actor{st.Admin, st.Person("second-admin", account.Admin), st.Issuer, st.Auditor, st.Proposer, st.Improver, st.Plain, st.Actor(manager.Person),
		st.Person("checker", account.Checker)} {
		callers = append(callers, newCaller(s, who))
	}
	admin := callers[0]
	for _, l := range lines(t, s) {
		path := webtest.FillPath(l.Path, missing)
		stranger := l.send(s.Stranger(), path, "")
		if l.rule == "public" {
			assert.Less(t, stranger.Status, 500, "%s", stranger)
			continue
		}
		if l.table.Cookies && l.Method == http.MethodGet {
			assert.Regexp(t, "^/sign-in", stranger.Header.Get("Location"), "%s", stranger)
		} else {
			assert.Equal(t, 401, stranger.Status, "%s", stranger)
		}
		for _, c := range callers {
			answer := l.send(c.client(l), path, "")
			if c.admitted(l) {
				assert.True(t, answer.Status != 401 && answer.Status != 403 && answer.Status < 500, "as %s: %s", c.Email, answer)
			} else {
				assert.Equal(t, 403, answer.Status, "as %s: %s", c.Email, answer)
			}
		}
		if l.table.Cookies {
			assert.Contains(t, []int{303, 401}, l.send(admin.api, path, "").Status, "a token must not open %s", l.key())
			continue
		}
		assert.Equal(t, 401, l.send(admin.browser, path, "").Status, "a cookie must not open %s", l.key())
		for scope, client := range admin.scoped {
			assert.Equal(t, slices.Contains(l.scopes(), scope), l.send(client, path, "").Status != 403, "%s with the scope %s", l.key(), scope)
		}
		if l.scopes() != nil {
			assert.Equal(t, 403, l.send(admin.api, path, "").Status, "%s without a scope", l.key())
		}
	}
}

func TestAnotherOrganisationsRowsLookMissingOnEveryRoute(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	ours, theirs := s.NewStage("north"), s.NewStage("south")
	admin := newCaller(s, ours.Admin)
	var guarded []line
	for _, l := range lines(t, s) {
		if l.rule != "public" && (strings.Contains(l.Path, ":") || theirs.Bodies[l.key()] != "") {
			guarded = append(guarded, l)
		}
	}
	for _, l := range guarded {
		if l.Method == http.MethodGet { // which shows that the stage's ids are real
			own := l.send(admin.client(l), ours.Path(l.Path), "")
			assert.True(t, own.Status < 400 || own.Status == 409, "%s", own)
		}
	}
	rows := func() map[string]string {
		snapshot := s.Snapshot()
		delete(snapshot, "api_tokens") // which note when they were last used
		return snapshot
	}
	before := rows()
	for _, l := range guarded {
		foreign := l.send(admin.client(l), theirs.Path(l.Path), theirs.Bodies[l.key()])
		if strings.Contains(l.Path, ":") {
			assert.Equal(t, 404, foreign.Status, "%s", foreign)
		} else {
			assert.Contains(t, []int{400, 404, 422}, foreign.Status, "%s", foreign)
		}
		assert.NotContains(t, foreign.Body, "-south", "%s", foreign)
	}
	require.Equal(t, before, rows())
}

func TestNoListShowsAnotherOrganisationsRows(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	ours, theirs := s.NewStage("north"), s.NewStage("south")
	admin := newCaller(s, ours.Admin)
	for _, l := range lines(t, s) {
		if l.Method != http.MethodGet || l.rule == "public" || l.rule == "operator" || strings.Contains(l.Path, ":") {
			continue
		}
		answer := l.send(admin.client(l), l.Path, "")
		assert.Less(t, answer.Status, 400, "%s", answer)
		assert.NotRegexp(t, `(?i)-south|south[ _](aid|tools|works)`, answer.Body, l.key())
		for name, value := range theirs.Params {
			if len(value) >= 36 {
				assert.NotContains(t, answer.Body, value, "%s shows their %s", l.key(), name)
			}
		}
	}
}

func TestEveryAPIRouteIsInItsOpenAPIFile(t *testing.T) {
	t.Parallel()
	specs := apptest.Must(webtest.Specs())(t)
	anonymous := func(path string) string { return regexp.MustCompile(`:\w+|\{\w+\}`).ReplaceAllString(path, "*") }
	for _, table := range web.Tables(apptest.New(t).App, web.Options{}) {
		if table.Identify == nil || table.Cookies {
			continue
		}
		var served, described []string
		for _, r := range table.Routes {
			served = append(served, r.Method+" "+anonymous(r.Path))
		}
		require.Contains(t, specs, table.Name)
		for path, item := range specs[table.Name].Paths.Map() {
			for method := range item.Operations() {
				described = append(described, method+" "+anonymous(path))
			}
		}
		assert.ElementsMatch(t, served, described, table.Name)
	}
}
