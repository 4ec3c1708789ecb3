package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

// awkward gives the stage's people and things the names that break layouts.
func awkward(st *webtest.Stage) {
	long := strings.Repeat("W", 200)
	rename := func(who account.Actor, name string) {
		require.NoError(st.T, st.Accounts.UpdatePerson(st.Ctx, st.Admin, who.Person, account.Details{Name: name, Email: who.Email}))
	}
	rename(st.Improver, long)
	for _, g := range []grant.Grant{st.Held, st.AdminHeld} {
		st.Correct(g.ID, func(said *grant.Statement) { said.HolderName, said.AwardedBy, said.Number = long, long, long })
	}
	rename(st.Issuer, "ليلى عبد الرحمن 🌿")
	rename(st.Admin, `<img src=x onerror="alert(1)"> Morgan`)
	apptest.Must(st.Grants.UpdateType(st.Ctx, st.Admin, st.Kind.Value, func(in *grant.TypeInput) { in.Label, in.Description = long, long }))(st.T)
	require.NoError(st.T, st.Accounts.UpdateOrg(st.Ctx, st.Admin, account.Settings{Name: long}))
}

// isPage is false for a download, a redirect, a fragment, or a mail shown in a frame.
func isPage(r *webtest.Response) bool { return r.Find("main").Length() == 1 }

// visitor is one role's browser, and a plain client with which to look before it leaps.
type visitor struct {
	*browser.Page
	t       *testing.T
	client  *webtest.Client
	site    string
	checked map[string]bool // links
}

// inspect holds the open page to the standard: on a phone in light mode and, if both, on a desktop in dark mode too.
func (v visitor) inspect(path string, both bool) {
	v.Viewport(360, 740)
	v.Dark(false)
	assert.Empty(v.t, v.SidewaysScroll(), path)
	assert.Empty(v.t, v.Axe(), path)
	if both {
		v.Viewport(1280, 800)
		v.Dark(true)
		assert.Empty(v.t, v.SidewaysScroll(), "%s at 1280", path)
		assert.Empty(v.t, v.Axe(), "%s at 1280, dark", path)
	}
	v.checked[v.URL()] = true // which the skip link names
	for _, link := range v.Links() {
		link, _, _ = strings.Cut(link, "#")
		if strings.HasPrefix(link, v.site) && !v.checked[link] {
			v.checked[link] = true
			assert.Less(v.t, v.client.Get(link).Status, 400, "%s links to %s", path, link)
		}
	}
}

func TestEveryPageInEachRoleIsAccessibleFitsAPhoneAndHasNoDeadLink(t *testing.T) {
	t.Parallel()
	browser.New(t) // skips now if there is no browser
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	st := s.NewStage("north")
	awkward(st)
	require.NoError(t, st.Cards.SetPhoto(st.Ctx, st.Improver, st.Improver.Person, upload.Input{Name: "sample.png", Content: webtest.PNG(t)}))
	s.RunJobs()
	// The route table's own paths do not show a draft, or the later steps of these forms.
	draft, kind := st.Draft(), "type="+st.Params["value"]
	imported := "/manage/imports/" + st.ImportDraft()
	further := map[string][]string{"admin": {
		draft + "/columns", draft + "/check", draft + "/discard", "/search?q=north", "/manage/offers/new?" + kind,
		imported + "/columns", imported + "/check", "/manage/matrix?state=not-ready&team=" + st.Params["team_id"],
		"/manage/invitations/new?kind=credential&" + kind, "/manage/offers/revoke?offer=" + st.Params["offer_id"],
		st.Path("/review/credentials/:suspended_grant_id"), st.Path("/review/credentials/:suspended_grant_id/reinstate"),
		st.Path("/review/credentials/:revoked_grant_id/restore"), st.Path("/cards/:card_token"),
	}}
	roles := map[string]account.Actor{
		"stranger": {}, "admin": st.Admin, "issuer": st.Issuer, "auditor": st.Auditor, "proposer": st.Proposer, "improver": st.Improver, "holder": st.Plain,
	}
	for name, who := range roles {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v := visitor{t: t, site: s.URL, checked: map[string]bool{}}
			paths := further[name]
			if who.Person == "" {
				v.Page, v.client = browser.New(t), s.Stranger()
				paths = append(paths, st.PublicLinks...)
			} else {
				v.Page, v.client = signIn(t, s, who), s.SignedIn(who)
				paths = append(paths, "/")
			}
			for _, r := range web.Tables(s.App, web.Options{})[0].Routes {
				if r.Method == http.MethodGet && r.Access.IsPublic() == (who.Person == "") && r.Access.Check(who) == nil {
					paths = append(paths, st.Path(r.Path))
				}
			}
			visited := 0
			for _, path := range paths {
				// Error pages are pages too, but each role need not see them all.
				if answer := v.client.Get(path); isPage(answer) && (answer.Status == http.StatusOK || who.Person == "") {
					v.Go(s.URL + strings.TrimPrefix(path, s.URL))
					v.inspect(path, name == "admin" || name == "stranger")
					visited++
				}
			}
			require.GreaterOrEqual(t, visited, 5)
			assert.Empty(t, v.Errors())
			t.Logf("%d pages, %d links", visited, len(v.checked))
		})
	}
}

func TestMainJobIsDoneByKeyboardAlone(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ines, ada := o.Issuer("ines", o.Type("first_aid")), o.Person("ada", account.Improver)
	press := func(page *browser.Page, control string) {
		for range 60 {
			page.Press("Tab")
			if strings.HasPrefix(page.Focused(), control) {
				page.Press("Enter")
				return
			}
		}
		t.Fatalf("Tab never reaches %q on %s", control, page.URL())
	}
	open := func(link, control string) *browser.Page {
		page := browser.New(t)
		page.Go(link)
		press(page, control)
		return page
	}
	improver := open(s.SignInLink(ada), "Sign in")
	for _, control := range []string{"Catalogue", "Request First aid", "Send request"} {
		press(improver, control)
	}
	improver.WaitText("has been sent")

	issuer := open(s.SignInLink(ines), "Sign in")
	press(issuer, "Queue")
	press(issuer, "Approve Ada")
	issuer.WaitGone("Approve Ada")

	press(improver, "Credentials")
	press(improver, "Add to wallet")
	s.Scan(improver.Href("Open in wallet")).Collect()
	improver.WaitText("is in your wallet")
}
