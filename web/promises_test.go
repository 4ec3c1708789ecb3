package web_test

import (
	"encoding/hex"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestLogsHoldNoTokenPasswordOrClaimValue(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "condition", Ask: true}))
	ada := o.Person("ada", account.Improver)
	const password, value = "correct horse battery", "a-private-claim-value"

	link := s.SignInLink(ada)
	browser, api := s.Stranger(), s.API(ada)
	browser.Get(link).Expect(200)
	cookie := browser.Form("/sign-in/confirm", webtest.Values("t", string(apptest.TokenOf(t, link)))).Expect(303).Header.Get("Set-Cookie")
	browser.Form("/my/password", webtest.Values("password", password)).Expect(303)
	browser.Form("/sign-in", webtest.Values("email", ada.Email, "password", password+"!")).Expect(422)

	request := webtest.Object{"credential_type": kind.Value, "claims": webtest.Object{"condition": value}}
	restore := dbtest.FailInserts(t, s.DB, "requests") // an error's text must not carry the statement
	require.NotContains(t, api.Post("/improvers/credential-requests", request).Expect(500).Body, "requests")
	restore()
	api.Post("/improvers/credential-requests", request).Expect(201)
	o.Grant(ada, kind, nil)

	invite := o.LastLink(ada.Email)
	uri := browser.Get(invite).Expect(200).Find("a[href^='openid-credential-offer']").AttrOr("href", "")
	reference := apptest.Must(url.Parse(uri))(t).Query().Get("credential_offer_uri")
	browser.Get(reference).Expect(200)
	browser.Get(reference + "/wrong").Expect(404)
	scan := s.Scan(uri)
	token := browser.Form("/o/north/token", webtest.Values("grant_type", "urn:ietf:params:oauth:grant-type:pre-authorized_code",
		"pre-authorized_code", string(scan.Offer.Code))).Expect(200).At("access_token")
	apptest.Must(scan.CollectWith(secret.Token(token)))(t)
	s.RunJobs()

	logs, stored := s.Logs(), fmt.Sprint(s.Snapshot())
	require.Contains(t, logs, `"route":"/o/:slug/offers/:attempt"`)
	require.Contains(t, logs, `"level":"ERROR"`)
	require.NotContains(t, logs, value)
	for _, hidden := range []string{
		password, string(apptest.TokenOf(t, link)), string(apptest.TokenOf(t, invite)), reference[strings.LastIndex(reference, "/")+1:],
		token, strings.TrimPrefix(api.Header.Get("Authorization"), "Bearer "), cookie[20:60],
	} {
		require.NotContains(t, logs, hidden)
		require.NotContains(t, stored, hidden)
		require.NotContains(t, stored, hex.EncodeToString([]byte(hidden)))
	}
}

func TestPeoplesTextStaysTextInPagesMailAndSQL(t *testing.T) {
	t.Parallel()
	const text = `<img src=x>"'); DROP TABLE people;-- ?0 \ $1 %s`
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid", func(in *grant.TypeInput) {
		in.Label, in.Description, in.Claims = text, text, grant.Definitions{{Name: "said", Label: text, Ask: true}}
	})
	apptest.RequireField(t, s.Accounts.Join(s.Ctx, o.Org, "", "Ada\r\nBcc: other@example.org", "ada@example.org"), "name")
	apptest.RequireField(t, s.Accounts.Join(s.Ctx, o.Org, "", "Ada", "ada@example.org\nBcc: other@example.org"), "email")
	ada := o.Person("ada", account.Improver)
	holder, admin := s.SignedIn(ada), s.SignedIn(o.Admin)
	holder.Form("/my/account", webtest.Values("name", text, "email", ada.Email)).Expect(303)
	holder.Upload("/my/catalogue/"+kind.Value, webtest.Values("note", text, "claims.said", text)).Expect(303)

	notice := o.LastMail(o.Admin.Email)
	require.Equal(t, text+" requests "+text, notice.Subject)
	require.NotContains(t, notice.HTML, "<img src=x>")
	reviewPage := o.LastLink(o.Admin.Email)
	answers := []*webtest.Response{admin.Get("/review?q=" + url.QueryEscape(text)), admin.Get(reviewPage)}
	admin.Form(reviewPage, webtest.Values("decision", "approved", "comment", text)).Expect(303)
	require.Equal(t, text, o.LastMail(ada.Email).ToName)

	answers = append(answers, s.Stranger().Get(o.LastLink(ada.Email)), holder.Get("/my/credentials"), holder.Get("/my/requests"), holder.Get("/my/catalogue"))
	for _, path := range []string{"/review/credentials", "/manage/people", "/manage/people/" + string(ada.Person), "/manage/types", "/manage/audit", "/o/north"} {
		answers = append(answers, admin.Get(path))
	}
	for _, page := range answers {
		page.Expect(200).Shows(text)
		require.Zero(t, page.Find("img[src=x]").Length(), "%s", page)
	}
}
