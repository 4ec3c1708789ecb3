package pages_test

import (
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/webtest"
)

// notLinked are the GET routes to which no link leads on a stage, with what does.
var notLinked = map[string]string{
	"/setup": "the link printed at start-up", "/invite": "a mail", "/sign-in/confirm": "a mail",
	"/sign-in/sent": "a form", "/invite/sent": "a form", "/search": "the search box", "/review/last-day/:value": "typing a date",
	"/manage/invitations/:invitation_id/link": "a form", "/manage/invitations/:invitation_id/poster": "the page that shows a link once",
	"/invite/check": "an invitation with an identity check", "/redeem/idv-callback": "an identity check",
	"/o/:slug/sso": "a provider", "/sign-in/sso/callback": "a provider", "/manage/sso/remove": "a provider", "/manage/sso/test": "a provider",
	"/sign-in/second": "a form", "/my/security/authenticator/remove": "a second factor", "/manage/people/:person_id/second-factor/reset": "a second factor",
	"/manage/providers/apple/remove": "a provider", "/manage/providers/google/remove": "a provider", "/manage/providers/hid/remove": "a provider",
	"/passes/:pass_token/apple": "a provider", "/passes/:pass_token/google": "a provider",
	"/manage/batches/:batch_id/retry": "a batch whose mail failed", "/manage/batches/:batch_id/rows": "a batch with many rows left out",
	"/manage/imports/:import_id/notes": "an import with many notes", "/my/teams/:team_id/join": "a team's link",
	"/colours/:colour": "a stylesheet's link", "/review/credentials/:grant_id/badge.json": "typing it", "/badges/:badge_token": "a QR code",
	"/certificates/:certificate_token": "a QR code", "/certificates/:certificate_token/certificate": "a name in a script that no font has",
	"/cards/:card_token": "a QR code", "/cards/:card_token/photo": "the page that one opens", "/manage/teams/:team_id/cards/cards.pdf": "a form",
	"/my/card/apple": "a provider", "/my/card/google": "a provider", "/manage/batches/:batch_id/certificates.zip": "a batch that someone has opened",
}

// crawl follows every link from the pages at start, and adds where each led to reached.
func crawl(t *testing.T, site string, c *webtest.Client, reached map[string]bool, start ...string) {
	seen := map[string]bool{}
	for queue := start; len(queue) > 0; queue = queue[1:] {
		address, _, _ := strings.Cut(strings.TrimPrefix(queue[0], site), "#")
		if !strings.HasPrefix(address, "/") || seen[address] {
			continue
		}
		page := c.Get(address)
		require.Less(t, page.Status, 400, address)
		path, _, _ := strings.Cut(address, "?")
		seen[address], reached[path] = true, true
		if page.Status == http.StatusSeeOther {
			queue = append(queue, page.Header.Get("Location"))
		} else if strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
			page.Find("a, img, iframe").Each(func(_ int, e *goquery.Selection) { queue = append(queue, e.AttrOr("href", e.AttrOr("src", ""))) })
		}
	}
}

func TestEveryPageIsReachedByLinksFromAHomePage(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t, apptest.AllowPrivateTargets)
	st := s.NewStage("north")
	st.Draft()
	st.ImportDraft()
	st.Type("not_yet_asked_for")
	s.RunJobs()
	reached := map[string]bool{}
	crawl(t, s.URL, s.SignedIn(st.Admin), reached, "/")
	crawl(t, s.URL, s.SignedIn(st.Improver), reached, "/")
	crawl(t, s.URL, s.Stranger(), reached, "/", s.LastLink("row-north@example.org"))

	paths, missed := slices.Collect(maps.Keys(reached)), []string{}
	for _, r := range web.Tables(s.App, web.Options{})[0].Routes {
		pattern := regexp.MustCompile("^" + webtest.FillPath(r.Path, func(string) string { return "[^/]+" }) + "$")
		if r.Method == http.MethodGet && !strings.HasSuffix(r.Path, "/progress") && notLinked[r.Path] == "" && !slices.ContainsFunc(paths, pattern.MatchString) {
			missed = append(missed, r.Path)
		}
	}
	require.Empty(t, missed)
}

func TestOperatorWithNoOtherRoleInvitesAnOwnerAndMeetsNoRefusal(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	operator := o.Person("otto")
	apptest.Must(s.DB.ExecContext(s.Ctx, "UPDATE people SET operator = true WHERE id = ?", operator.Person))(t)
	c := s.SignedIn(operator)
	c.Form("/manage/organisations", webtest.Values("email", "owner@example.org", "days", "14")).Follow().Shows("Invited owners", "owner@example.org")
	crawl(t, s.URL, c, map[string]bool{}, "/")
}
