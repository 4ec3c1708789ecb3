package register_test

import (
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type object = webtest.Object

type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
	aid    grant.Type
}

func start(t *testing.T) site {
	t.Parallel()
	server := webtest.Start(t)
	o := server.NewOrg("north")
	return site{Org: o, server: server, api: server.API(o.Admin), aid: o.Type("first_aid", apptest.ValidFor(365))}
}

// grant gives first aid to a new person through the qualifications API, and returns the grant's path here.
func (s site) grant(name string, body object) string {
	body["user_id"], body["credential_type"] = s.UserID(s.Person(name)), s.aid.Value
	return "/api/v1/grants/" + s.api.Post("/issuers/credentials", body).Expect(200).At("id")
}

func fields(r *webtest.Response, names ...string) []string { return slice.Map(names, r.At) }

func TestAGrantIsSuspendedCorrectedRevokedAndRestored(t *testing.T) {
	s := start(t)
	path := s.grant("ada", object{"obtained_on": "2024-03-14", "last_day": "2097-03-13", "awarded_by": "Example Aid", "number": "L-1", "notify": false})
	require.Empty(t, s.Inbox("ada@example.org"))
	said := []string{"holderName", "type", "status", "obtainedOn", "lastDay", "awardedBy", "number"}
	require.Equal(t, []string{"Ada Sample", "first_aid", "active", "2024-03-14", "2097-03-13", "Example Aid", "L-1"}, fields(s.api.Get(path), said...))

	s.api.Post(path+"/suspend", nil).Expect(400)
	s.api.Post(path+"/suspend", object{"reason": "Inquiry", "until": "soon"}).Expect(400)
	suspended := s.api.Post(path+"/suspend", object{"reason": "Inquiry", "until": "2096-01-31"}).Expect(200)
	require.Equal(t, []string{"suspended", "2096-01-31", "Inquiry"}, fields(suspended, "status", "suspendedUntil", "suspensionReason"))
	s.api.Post(path+"/suspend", object{"reason": "Again"}).Expect(409)
	require.Equal(t, "active", s.api.Post(path+"/reinstate", nil).Expect(200).At("status"))

	s.api.JSON("PATCH", path, object{"number": "L-2"}).Expect(400)
	corrected := s.api.JSON("PATCH", path, object{"holderName": "Ada Lovelace", "lastDay": nil, "awardedBy": nil, "reason": "Misread"}).Expect(200)
	require.Equal(t, []string{"Ada Lovelace", "first_aid", "active", "2024-03-14", "null", "null", "L-1"}, fields(corrected, said...))

	s.api.Post(path+"/restore", object{"reason": "Too soon"}).Expect(409)
	revoked := s.api.Post(path+"/revoke", nil).Expect(200)
	s.api.JSON("PATCH", path, object{"number": "L-2", "reason": "Too late"}).Expect(409)
	restored := s.api.Post(path+"/restore", object{"reason": "Wrong person"}).Expect(200)
	require.Equal(t, fields(corrected, said...), fields(restored, said...))
	require.Equal(t, revoked.At("id"), restored.At("restores"))
}

func TestGrantsAreFilteredSortedAndKeptToAnIssuersScopes(t *testing.T) {
	s := start(t)
	s.grant("ada", object{"last_day": "2090-01-31", "awarded_by": "Example Aid"})
	ben := s.grant("ben", object{"last_day": "2091-01-31", "number": "L-2"})
	s.grant("cy", object{"last_day": "2020-01-31"})
	s.Grant(s.Person("di"), s.Type("forklift"), nil)
	many := s.api.Post("/api/v1/grants/suspend", object{"grantIds": []string{path.Base(ben)}, "reason": "Inquiry"}).Expect(200)
	require.Equal(t, "suspended", many.At("0.status"))
	s.api.Post("/api/v1/grants/revoke", object{"grantIds": []string{}}).Expect(400)
	s.api.Post("/api/v1/grants/revoke", object{"grantIds": []string{path.Base(ben), "none"}}).Expect(404)

	holders := func(c *webtest.Client, query string) string {
		var page struct{ Data []struct{ HolderName string } }
		c.Get("/api/v1/grants?" + query).Expect(200).Into(&page)
		var names []string
		for _, g := range page.Data {
			names = append(names, strings.Fields(g.HolderName)[0])
		}
		return strings.Join(names, " ")
	}
	for query, want := range map[string]string{
		"": "Di Cy Ben Ada", "sortBy=lastDay:ASC": "Cy Ada Ben Di", "limit=1&page=2": "Cy",
		"filter.status=expired": "Cy", "filter.status=$in:active,suspended&filter.type=first_aid": "Ben Ada",
		"filter.lastDay=$btw:2090-01-31,2090-12-31": "Ada", "filter.lastDay=$null": "Di",
		"filter.awardedBy=example+aid": "Ada", "filter.number=L-2": "Ben", "filter.holderName=$sw:be": "Ben", "search=cy@example.org": "Cy",
	} {
		assert.Equal(t, want, holders(s.api, query), query)
	}
	s.api.Get("/api/v1/grants?filter.colour=red").Expect(400)
	require.Equal(t, "Cy Ben Ada", holders(s.server.API(s.Issuer("ines", s.aid)), ""))
}
