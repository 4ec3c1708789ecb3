package webtest

import (
	"bytes"
	"image"
	"image/png"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
)

// Stage is an organisation with one of everything, for tests that are driven from the route table.
type Stage struct {
	*apptest.Org
	Server *Server

	Kind                                       grant.Type    // in the issuer's scopes, and held by the improver and the admin
	Issuer, Auditor, Proposer, Improver, Plain account.Actor // Plain has no role
	Held, AdminHeld                            grant.Grant

	// Params has a real value for each path parameter, by its name. Rows that only their owner may see are the admin's.
	Params map[string]string
	// Bodies has, by "METHOD /path", a valid body for each route that checks its body before it looks up
	// its parameters or that takes ids in its body: JSON for an API, and a query string for a page.
	Bodies map[string]string
	// PublicLinks are pages that only a token in their query opens.
	PublicLinks []string
}

// dressers each add one feature's rows. A feature registers its own in init, in a file named stage_<feature>.go.
var dressers []func(*Stage)

// NewStage adds an organisation and fills it. Its admin is an operator. Names and values bear its slug, so that two stages share none.
func (s *Server) NewStage(slug string) *Stage {
	s.T.Helper()
	st := &Stage{Org: s.NewOrg(slug), Server: s, Params: map[string]string{}, Bodies: map[string]string{}}
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE people SET operator = true WHERE id = ?", st.Admin.Person))(s.T)
	require.NoError(s.T, s.Accounts.UpdateOrg(s.Ctx, st.Admin, account.Settings{Name: st.Org.Org.Name, ImproverApproval: true}))
	st.Admin = st.Actor(st.Admin.Person)
	st.Kind = st.Type(slug+"_aid", apptest.ValidFor(365))
	st.Issuer = st.Org.Issuer("issuer-"+slug, st.Kind)
	st.Auditor = st.Person("auditor-"+slug, account.Auditor)
	st.Proposer = st.Person("proposer-"+slug, account.Proposer)
	st.Improver = st.Person("improver-"+slug, account.Improver)
	st.Plain = st.Person("plain-" + slug)
	st.Held, st.AdminHeld = st.Grant(st.Improver, st.Kind, nil), st.Grant(st.Admin, st.Kind, nil)
	for _, dress := range dressers {
		dress(st)
	}
	return st
}

var paramPattern = regexp.MustCompile(`[:*](\w+)`)

// FillPath replaces each parameter of a route's path with what value gives for its name.
func FillPath(path string, value func(name string) string) string {
	return paramPattern.ReplaceAllStringFunc(path, func(param string) string { return value(param[1:]) })
}

// Path fills a route's path with the stage's own rows.
func (st *Stage) Path(path string) string {
	st.T.Helper()
	return FillPath(path, func(name string) string {
		require.Contains(st.T, st.Params, name, "%s: no dresser in webtest gives a value for this parameter", path)
		return st.Params[name]
	})
}

// PNG is a small valid image.
func PNG(t testing.TB) []byte {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, image.NewGray(image.Rect(0, 0, 8, 8))))
	return file.Bytes()
}
