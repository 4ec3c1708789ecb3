package offers_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/db"
)

// escaped encodes the values of a query that is written plainly.
func escaped(query string) string {
	values := url.Values{}
	for pair := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(pair, "=")
		values.Add(name, value)
	}
	return "?" + values.Encode()
}

func TestEachFilterPicksItsOffers(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.Type("team_leader")
	collection := f.api.Post("/api/v1/credential-offer-collections", object{"name": "Spring"}).At("id")
	body := f.body(object{"internalId": "a", "email": "Zoe_1@example.org", "claims": object{"full_name": "Zoë Müller"}, "credentialNames": []string{`100% "sure", it's: \?`, "Gold"}})
	body["credentialOfferCollectionId"] = collection
	first := f.api.Post(base, body).Expect(200)
	a, made := first.At("0.id"), first.At("0.createdAt")
	rest := f.create(
		object{"internalId": "b", "email": "zoex1@example.org", "credentialNames": []string{"Gold"}},
		object{"internalId": "c", "credentialId": "team_leader"},
		object{"internalId": "d", "email": "o'neil@example.org", "expirationDate": f.Now().Add(time.Hour).Format(time.RFC3339)},
	).Expect(200)
	f.scan(rest.At("0.id")).Collect()
	f.revoke(rest.At("1.id")).Expect(200)
	f.Time.Advance(2 * time.Hour)
	claimed, admin := f.get(rest.At("0.id")), string(f.Admin.Person)

	for query, want := range map[string]string{
		"id=$in:" + a + "," + rest.At("1.id"): "ca", "id=$not:" + a: "dcb", "id=nonsense": "", "id=$not:$like:John Doe&filter.id=like:" + a[24:]: "a",
		"email=zoe_1@EXAMPLE.org": "a", "email=$ilike:e_1": "a", "email=$sw:ZOE": "ba", "email=like:%": "", "email=$null": "c", "email=$not:$null": "dba",
		"email=$not:zoex1@example.org": "dca", "email=o'neil@example.org": "d", "email=' OR ''='": "", "email=": "", "email=$fulltext:neil": "d",
		"credentialId=team_leader": "c", "credentialId=$not:$sw:team": "dba", "correlationId=north": "dcba", "correlationId=south": "",
		"credentialNames=$contains:Gold": "ba", "credentialNames=$contains:Gold,Silver": "", `credentialNames=$contains:100% "sure", it's: \?`: "a",
		"credentialNames=like:0% ": "a", "credentialNames=$in:Gold,Team leader": "cba", "credentialTypes=$contains:TeamLeaderCredential,VerifiableCredential": "c",
		"search=$fulltext:MULL zoe": "a", "search=$fulltext:ller": "", "search=$fulltext:gold": "ba", "search=$fulltext:':*|!": "", "search=$not:$fulltext:gold": "dc",
		"subject=$contains:" + claimed.At("subject"): "b", "subject=$contains:jwk:": "b", "issuer=$contains:north": "b", "issuer=$contains:" + claimed.At("issuer"): "b",
		"status=ready_to_claim": "a", "status=expired": "d", "status=claimed&filter.status=$or:revoked": "cb", "status=claimed&filter.status=revoked": "",
		"status=claimed&filter.status=$or:revoked&filter.email=$null": "c", "createdBy=" + admin: "dcba", "updatedBy=$not:" + admin: "",
		"createdAt=$gt:" + made: "dcb", "createdAt=$lte:" + made: "a", "createdAt=" + made: "a", "createdAt=$btw:2020-01-01," + made: "a",
		"createdAt=$lt:2020-01-01T00:00:00 01:00": "", "updatedAt=$gt:" + rest.At("0.createdAt"): "cb", "issuedAt=$gt:2020-01-01": "b",
		"revokedAt=$gte:2020-01-01": "c", "expirationDate=$gt:2020-01-01": "d", "credentialOfferCollection.id=" + collection: "a",
		"email=$not:$null&sortBy=internalId:ASC": "abd", "email=$not:x&sortBy=credentialId:DESC&sortBy=createdAt:ASC": "cabd",
	} {
		var page struct {
			Data []struct{ InternalID string }
			Meta struct{ TotalItems int }
		}
		f.api.Get(base + escaped("filter."+query)).Expect(200).Into(&page)
		got := ""
		for _, o := range page.Data {
			got += o.InternalID
		}
		assert.Equal(t, want, got, query)
		assert.Equal(t, len(want), page.Meta.TotalItems, query)
	}
	for _, query := range []string{"filter.colour=red", "filter.email=$regex:x", "filter[email]=x", "filter.createdAt=$gt:yesterday", "sortBy=secret:ASC", "sortBy=email"} {
		f.api.Get(base + escaped(query)).Expect(400)
	}
}

func TestEveryOperatorRunsOnEveryList(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	common := "id createdBy updatedBy createdAt updatedAt "
	for path, columns := range map[string]string{
		base:                     common + "email credentialId credentialNames credentialTypes correlationId subject issuer status issuedAt revokedAt expirationDate credentialOfferCollection.id",
		base + "/search-history": common, base + "/" + f.offer("") + "/activity": common + "type",
		"/api/v1/organisation-profiles": common + "name", "/api/v1/credential-offer-collections": common + "name",
	} {
		for _, column := range strings.Fields(columns) {
			query := url.Values{"sortBy": {column + ":ASC"}}
			for _, operator := range filter.Operators {
				term := filter.Term{Or: true, Operator: operator, Value: "2027-03-31"}
				if operator == filter.Between {
					term.Value += ",2027-04-01"
				}
				query.Add("filter."+column, term.String())
			}
			query.Add("filter."+column, "$not:$like:John Doe")
			f.api.Get(path + "?" + query.Encode()).Expect(200)
		}
	}
}

func TestLinksWalkTheListAndKeepItsFilters(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	made := f.create(object{}, object{}, object{}, object{"email": "zoe@example.org"})
	first := f.api.Get(base + "?limit=2&page=x&filter.email=$null")
	require.Equal(t, `{"currentPage":1,"filter":{"email":"$null"},"itemsPerPage":2,"sortBy":[["createdAt","DESC"]],"totalItems":3,"totalPages":2}`, first.At("meta"))
	require.NotRegexp(t, "first|previous", first.At("links"))
	last := f.api.Get(first.At("links.next"))
	require.Equal(t, made.At("0.id"), last.At("data.0.id"))
	require.NotRegexp(t, "next|last", last.At("links"))
	beyond := f.api.Get(base + "?page=9")
	require.Equal(t, []string{"[]", "4"}, []string{beyond.At("data"), beyond.At("meta.totalItems")})
}

func TestSearchHistoryIsKeptPerPersonAndCanBeErased(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe, issuer := f.Person("zoe"), f.server.API(f.Issuer("ines", f.aid))
	f.offer(zoe.Email)
	issuer.Get(base + "?filter.status=claimed")
	f.api.Get(base + "?filter.email=ZOE@example.org")
	history := f.server.API(f.Person("audrey", account.Auditor)).Get(base + "/search-history").Expect(200)
	require.Equal(t, []string{"2", "1", "ZOE@example.org"}, []string{history.At("data.#"), history.At("data.0.recordsFound"), history.At("data.0.searchQuery.filter.email")})
	require.Equal(t, "1", issuer.Get(base+"/search-history").At("data.#"))
	require.NotContains(t, f.Logs(), "ZOE")

	p := apptest.Must(f.Accounts.Person(f.Ctx, f.Admin, zoe.Person))(t)
	require.NoError(t, db.Do(f.Ctx, f.DB, func(tx bun.Tx) error { return offer.EraseSearches(f.Ctx, tx, p) }))
	require.NoError(t, f.Offers.SweepSearches(f.Ctx))
	require.Equal(t, 1, f.Count("offer_searches"))
	f.Time.Advance(366 * 24 * time.Hour)
	require.NoError(t, f.Offers.SweepSearches(f.Ctx))
	require.Zero(t, f.Count("offer_searches"))
}

func TestActivityAndSearchHistoryAreFilteredByWhoAndWhenAndPaged(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ines := f.Issuer("ines", f.aid)
	issuer, id := f.server.API(ines), f.offer("zoe@example.org")
	f.api.Get(base)
	between := f.Now().Format(time.RFC3339Nano)
	require.Equal(t, f.get(id).Body, issuer.JSON("PATCH", base+"/"+id, object{}).Expect(200).Body)
	changed := issuer.JSON("PATCH", base+"/"+id, object{"email": "new@example.org"}).Expect(200)
	require.Equal(t, []string{"new@example.org", string(f.Admin.Person), string(ines.Person)}, []string{changed.At("email"), changed.At("createdBy"), changed.At("updatedBy")})
	require.Equal(t, "100", issuer.Get(base+"?limit=500").At("meta.itemsPerPage"))

	for _, list := range []string{base + "/" + id + "/activity", base + "/search-history"} {
		for _, filter := range []string{"createdBy=" + string(ines.Person), "updatedBy=" + string(ines.Person), "createdAt=$gt:" + between, "updatedAt=$gt:" + between} {
			found := f.api.Get(list + escaped("filter."+filter)).Expect(200)
			require.Equal(t, []string{"1", string(ines.Person)}, []string{found.At("meta.totalItems"), found.At("data.0.createdBy")}, "%s", found)
		}
		require.Equal(t, string(f.Admin.Person), f.api.Get(list+"?limit=1&page=2").At("data.0.createdBy"), list)
		require.Equal(t, "20", f.api.Get(list).At("meta.itemsPerPage"), list)
	}
	require.Equal(t, "first_aid", f.api.Get(base+"/type-usage").At("0.credentialType"))
}
