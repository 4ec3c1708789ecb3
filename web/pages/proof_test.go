package pages_test

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAHoldersMailLeadsStraightToLinkedInOrToAPageToPrint(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	g := o.Grant(o.Person("ada"), o.Type("first_aid"), nil)
	link, c := o.LastLink("ada@example.org"), s.Stranger()
	require.NotContains(t, c.Get(link).Shows("First aid is yours").Text(), "Accept")
	linkedIn := apptest.Must(url.Parse(c.Get(link + "&way=linkedin").Follow().Expect(303).Header.Get("Location")))(t)
	c.Get(linkedIn.Query().Get("certUrl")).Shows("Valid", "Ada Sample")

	o.Correct(g.ID, func(said *grant.Statement) { said.HolderName = "王小明" })
	c.Get(o.LastLink("ada@example.org")+"&way=certificate").Follow().Follow().Shows("王小明", "Print or save as PDF")
}

func TestVerifyTakesABakedBadge(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ada := o.Person("ada")
	baked := s.SignedIn(ada).Get("/my/credentials/" + string(o.Grant(ada, o.Type("first_aid"), nil).ID) + "/badge.png").Expect(200).Body
	s.Stranger().Upload("/verify", nil, webtest.File{Field: "file", Name: "badge.png", Content: []byte(baked)}).Shows("Valid", "First aid", "Ada Sample")
}

func TestSigningInKeepsTheLookOfTheProfileThatLedThere(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Person("ada")
	red := apptest.Must(o.Accounts.SaveProfile(o.Ctx, o.Admin, "", account.ProfileInput{Name: "Red School", Colour: "#c8102e"}))(t)
	c := s.Stranger()
	under := func(name string, page *webtest.Response) *webtest.Response {
		require.Contains(t, page.Find("header").First().Text(), name)
		return page
	}
	page := under("Red School", c.Get("/sign-in?org=north&profile="+string(red.ID)))
	require.Contains(t, c.Get(page.Find("link[href^='/colours/']").AttrOr("href", "")).Expect(200).Body, "--accent:176 14 40")
	under("Red School", c.Form("/sign-in/link", webtest.Values("email", "ada@example.org")).Follow())
	require.Equal(t, "Red School", o.LastMail("ada@example.org").FromName)
	require.Contains(t, o.LastMail("ada@example.org").HTML, "#c8102e")
	under("Red School", c.Get(o.LastLink("ada@example.org")))
	under("North Works", s.Stranger().Get("/sign-in?profile=nonsense"))
}

func TestACheckersWalletCheckAsksForNoClaimsAndShowsNoAddress(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ada, casey := o.Person("ada"), o.Person("casey", account.Checker)
	kind := o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "grade"}))
	held := o.CollectOwn(ada, o.Grant(ada, kind, grant.Claims{"grade": []byte(`"Merit"`)}).ID)
	c := s.SignedIn(casey)
	c.Form("/review/checks/new", webtest.Values("type", kind.Value, "claims", "grade")).Expect(403)

	check := apptest.Must(o.Presentations.Ask(o.Ctx, casey, presentation.Asking{Type: kind.ID}))(t)
	require.NoError(t, held.Present(check.URI))
	require.NotRegexp(t, "Merit|ada@", c.Get("/review/checks/"+string(check.ID)).Shows("Verified", "Ada Sample").Body)
}
