package pages_test

import (
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAmongManyOffersThePageStopsCountingAndTheAPIDoesNot(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	org := s.NewOrg("north")
	aid := org.Type("first_aid")
	org.Offer(aid, "oldest@example.org", nil)
	copied := org.Offer(aid, "common@example.org", nil)
	admin := s.SignedIn(org.Admin)
	apptest.Must(s.DB.Exec(`INSERT INTO offers SELECT c.*
		FROM offers o, generate_series(1, 5000) n,
		jsonb_populate_record(o, jsonb_build_object('id', md5(n::text), 'created_at', o.created_at + interval '1s')) c WHERE o.id = ?`, copied.ID))(t)

	admin.Get("/manage/offers?q=common").Expect(200).Shows("Showing offers 1 to 25", "Act on every match")
	admin.Get("/manage/offers?q=oldest@example.org").Expect(200).Shows("oldest@example.org")
	admin.Get("/manage/offers/searches").Expect(200).Shows("More than 25 offers", "1 offer")
	var found struct{ Meta struct{ TotalItems int } }
	s.API(org.Admin).Get("/api/v1/credential-offers?filter.search=common@example.org").Expect(200).Into(&found)
	require.Equal(t, 5001, found.Meta.TotalItems)
}

func TestASearchPutsFirstThePeopleWhoseNameStartsWithIt(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	org := s.NewOrg("north")
	for _, name := range []string{"diana", "anais", "zoe", "adriana"} {
		org.Person(name)
	}
	names := s.SignedIn(org.Admin).Get("/manage/people?q=Aná").Expect(200).Find("main tbody a").Map(func(_ int, a *goquery.Selection) string { return a.Text() })
	require.Equal(t, []string{"Anais Sample", "Adriana Sample", "Diana Sample"}, names)
	for email, want := range map[string]int{"diana@example.org": 1, "ana@example": 2, "diana@example.com": 0} {
		require.Equal(t, want, s.SignedIn(org.Admin).Get("/manage/people?q="+email).Expect(200).Find("main tbody a").Length(), email)
	}
}
