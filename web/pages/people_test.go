package pages_test

import (
	"net/url"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/web/webtest"
)

func hrefs(found *goquery.Selection) []string {
	return found.Map(func(_ int, link *goquery.Selection) string { return link.AttrOr("href", "") })
}

func TestPersonsTimelineHasEveryKindOfEventAndLinksToEach(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	st := s.NewStage("north")
	asked := apptest.Must(s.Invitations.Create(s.Ctx, st.Admin, invitation.Item{
		Action: invitation.PresentCredential, Scope: invitation.ScopeType, Target: st.Kind.Value, Recipient: invitation.To(st.Improver.Email, ""),
	}, invitation.Terms{}))(t)
	offered, deleted := st.Offer(st.Kind, st.Improver.Email, nil), st.Offer(st.Kind, st.Improver.Email, nil)
	require.NoError(t, s.Offers.Delete(s.Ctx, st.Admin, deleted.ID))

	path := st.Path("/manage/people/:person_id")
	timeline := s.SignedIn(st.Auditor).Get(path).Find("#timeline")
	require.Contains(t, timeline.Text(), "Access credential added")
	require.Subset(t, hrefs(timeline.Find("a")), []string{
		st.Path("/review/requests/:request_id"), st.Path("/review/credentials/:grant_id"), st.Path("/tasks/:workflow_id"),
		"/manage/offers/" + string(offered.ID), "/manage/invitations/" + string(asked.ID),
	})
	issuer, auditor := s.SignedIn(st.Issuer), s.SignedIn(st.Auditor)
	for _, link := range hrefs(issuer.Get(path).Find("#timeline a")) {
		issuer.Get(link).Expect(200)
	}
	require.NotContains(t, auditor.Get("/manage/audit").Shows("Offer deleted").Body, deleted.ID)
}

func TestEachRolesHomeSaysWhatWaits(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	st := s.NewStage("north")
	waiting := func(who account.Actor, path string) string {
		return s.SignedIn(who).Get(path).Expect(200).Find("#waiting").Text()
	}
	require.Empty(t, waiting(st.Issuer, "/"))
	require.Empty(t, waiting(st.Proposer, "/"))
	require.Empty(t, waiting(st.Auditor, "/"))
	require.Contains(t, waiting(st.Admin, "/"), "1 person asks for a role")
	require.Equal(t, "/my/credentials", s.SignedIn(st.Improver).Get("/").Expect(303).Header.Get("Location"))
	require.Contains(t, waiting(st.Improver, "/my/credentials"), "1 step of yours is ready")

	s.Time.Advance(350 * 24 * time.Hour)
	require.Contains(t, waiting(st.Improver, "/my/credentials"), "Time to renew")
	st.Ask(st.Improver, st.Kind)
	require.NotContains(t, waiting(st.Improver, "/my/credentials"), "Time to renew")
	require.Contains(t, waiting(st.Issuer, "/"), "1 request to review")
	st.Revoke(st.Held.ID)
	require.Contains(t, waiting(st.Proposer, "/"), "Someone has lost a credential that their step needs")
}

func TestRoleIsAskedForWithATeamAndADenialCanBeFoundAgain(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ada, admin := o.Person("ada"), s.SignedIn(o.Admin)
	s.SignedIn(ada).Form("/my/roles", webtest.Values("role", "proposer", "organization", "Saturday crew")).Follow().Shows("Waiting for an admin")
	admin.Get("/manage/role-requests").Shows("Saturday crew")
	admin.Form("/manage/role-requests/"+string(ada.Person), webtest.Values("role", "proposer", "status", "rejected")).Follow().Shows("Nobody is waiting")
	admin.Get("/manage/role-requests?status=rejected").Shows("Ada Sample", "Approve")
}

func TestSearchFindsABatchByNameAndAnInvitationByItsLink(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	st := s.NewStage("north")
	c, batch := s.SignedIn(st.Issuer), st.Path("/manage/batches/:batch_id")
	require.Contains(t, hrefs(c.Get("/search?q=batch-no").Find("#results a")), batch)
	require.Equal(t, batch, c.Get("/search?q="+st.Params["batch_id"]).Expect(303).Header.Get("Location"))

	search := "/search?q=" + url.QueryEscape(s.LastLink("row-north@example.org"))
	c.Get(search).Follow().Shows("row-north@example.org", "Cancel invitation")
	s.SignedIn(s.NewOrg("south").Admin).Get(search).Expect(200).Shows("Nothing matches")
}

func TestChecksPageLeadsStraightToAnInvitationToPresent(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	c := s.SignedIn(o.Issuer("ines", o.Type("first_aid")))
	link := c.Get("/review/checks/new?type=first_aid").Find("a:contains('Send an invitation')").AttrOr("href", "")
	c.Get(link).Shows("Ask someone to show a credential", "Their email address")
}
