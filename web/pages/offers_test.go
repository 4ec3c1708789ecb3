package pages_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestTheOfferFormKeepsWhatWasTypedAndShowsTheCodeOnce(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	org := s.NewOrg("north")
	aid := org.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "level", Label: "Level", Type: grant.Number}))
	ines, name := s.SignedIn(org.Issuer("ines", aid)), "<b>Zoë</b>"
	form := webtest.Values("type", "first_aid", "name", name, "email", "zoe@example.org", "claims.level", "high", "send", "true", "tx_code", "true")
	require.Equal(t, name, ines.Form("/manage/offers/new", form).Expect(422).Shows("must be a number").Value("name"))
	form.Set("claims.level", "2")
	form.Set("email", "ines@example.org")
	ines.Form("/manage/offers/new", form).Expect(422).Shows("your own credentials")
	form.Set("email", "zoe@example.org")
	created := ines.Form("/manage/offers/new", form)
	created.Follow().Shows("First aid for "+name, "The transaction code is")
	page := created.Header.Get("Location")
	require.NotContains(t, ines.Get(page).Text(), "The transaction code is")
	require.Contains(t, s.LastLink("zoe@example.org"), "/invite?t=")

	ines.Form(page+"/email", webtest.Values("email", "new@example.org")).Follow().Shows("new@example.org", "Email address changed")
	ines.Form(page+"/code", nil).Follow().Shows("The transaction code is")
	auditor := s.SignedIn(org.Person("audrey", account.Auditor))
	for _, path := range []string{page, "/manage/offers", "/manage/collections", "/manage/profiles"} {
		require.Zero(t, auditor.Get(path).Expect(200).Find(`main form[method=post], main a[href$="/qr"], main a[href*="?offer="]`).Length(), path)
	}
}

func TestActingOnEveryMatchingOfferLeavesOutThoseItCannotTouch(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	org := s.NewOrg("north")
	org.Type("first_aid")
	items := append(slices.Repeat([]offer.Item{{Type: "first_aid", Name: "Class member"}}, 30), offer.Item{Type: "first_aid", Name: "Visitor"})
	made := apptest.Must(s.Offers.Create(s.Ctx, org.Admin, offer.Making{Items: items}))(t).Offers
	s.Scan(org.OfferURI(made[0].ID)).Collect()
	admin := s.SignedIn(org.Admin)
	all := admin.Get("/manage/offers?q=class").Find(`a[href^="/manage/offers/delete?"]`).AttrOr("href", "")
	confirm := admin.Get(all).Shows("Delete 29 offers?", "1 offer is left out", "has been claimed")
	chosen := webtest.Values()
	for i, inputs := 0, confirm.Find("input[name=offer]"); i < inputs.Length(); i++ {
		chosen.Add("offer", inputs.Eq(i).AttrOr("value", ""))
	}
	admin.Form("/manage/offers/delete", chosen).Follow().Shows("29 offers are deleted", "Visitor")
	require.Equal(t, 2, s.Count("offers"))
	admin.Form("/manage/offers/revoke", webtest.Values("offer", string(made[0].ID))).Expect(422).Shows("Enter the reason")
	admin.Get("/manage/offers/searches").Shows("“class”")
}

func TestCollectionsAndProfilesAreManagedOnPages(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	org := s.NewOrg("north")
	aid, admin := org.Type("first_aid"), s.SignedIn(org.Admin)
	o := org.Offer(aid, "zoe@example.org", nil)
	admin.Form("/manage/collections", webtest.Values("name", strings.Repeat("é", 51))).Expect(422)
	collection := admin.Form("/manage/collections", webtest.Values("name", "Spring")).Follow().Find(`a[href^="/manage/collections/"]`).AttrOr("href", "")
	admin.Form("/manage/offers/move", webtest.Values("offer", string(o.ID), "collection", strings.TrimPrefix(collection, "/manage/collections/"))).Follow().Shows("Spring")
	admin.Form(collection, webtest.Values("name", "Summer")).Follow().Shows("Summer", "1 offer")
	s.SignedIn(org.Issuer("ines", aid)).Form(collection+"/delete", nil).Expect(403)
	admin.Form(collection+"/delete", nil).Follow().Shows("No collections yet")
	require.Equal(t, 1, s.Count("offers"))

	logo := webtest.File{Field: "logo", Name: "logo.png", Content: webtest.PNG(t)}
	admin.Upload("/manage/profiles/new", webtest.Values("name", "Academy", "colour", "#8a3b12", "default", "true"), logo).Follow().Shows("Academy is saved")
	admin.Form("/manage/profiles/"+string(o.ProfileID)+"/delete", nil).Expect(409).Shows("offers were made under it")
}

func TestSearchHistoryNamesWhatWasChosenOnThePage(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("first_aid")
	c, course := s.SignedIn(o.Admin), apptest.Must(s.Offers.SaveCollection(s.Ctx, o.Admin, "", "Spring course"))(t)
	c.Get("/manage/offers?q=ada&type=first_aid&status=ready_to_claim&collection=" + string(course.ID)).Expect(200)
	c.Get("/manage/offers/searches").Shows("First aid, Spring course, “ada”, Ready to claim")
}
