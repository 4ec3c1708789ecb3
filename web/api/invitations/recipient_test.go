package invitations_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAcceptingWithoutAWalletLeavesTheLinkUsable(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	d.stranger.Get("/invite/accept?t=" + l.token).Shows("Accept First aid?")
	require.Zero(t, d.Count("grants"))
	d.stranger.Form("/invite/accept", webtest.Values("t", l.token)).Follow().Shows("First aid is yours")
	d.stranger.Form("/invite/decline", webtest.Values("t", l.token)).Follow().Shows("First aid is yours")
	d.ScanInvitation(secret.Token(l.token)).Collect()
	require.Equal(t, 1, d.Count("grants"))
}

func TestDecliningEndsTheLinkForGood(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	d.stranger.Form("/invite/decline", webtest.Values("t", l.token)).Follow().Shows("This offer was declined")
	d.stranger.Form("/invite/renew", webtest.Values("t", l.token)).Expect(409)
	require.Zero(t, d.Count("grants"))
}

func TestExpiredOrUsedLinkAsksForANewOne(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l, cancelled := d.mail("ada@example.org", ""), d.mail("ben@example.org", "")
	renew := func(token string) *webtest.Response {
		return d.stranger.Form("/invite/renew", webtest.Values("t", token))
	}
	d.RunJobs()
	d.Time.Set(d.Now().Add(2 * time.Hour))
	d.staff.Post(cancelled.path()+"/actions/cancel", nil).Expect(200)
	renew(cancelled.token).Expect(409)

	d.stranger.Get(l.page()).Expect(410).Shows("Email me a new link")
	renew(l.token).Expect(303)
	second := d.LastToken("ada@example.org")
	renew(l.token).Expect(303)
	d.redeem(string(second)).Expect(403)

	third := d.LastToken("ada@example.org")
	scan := d.ScanInvitation(third)
	access := apptest.Must(scan.Exchange(""))(t)
	require.NoError(t, d.Issuance.Notify(d.Ctx, scan.Issuer, access, apptest.Must(scan.CollectWith(access))(t).ID, issuance.Deleted, ""))
	d.stranger.Get("/invite?t="+string(third)).Shows("Your wallet did not keep it", "Email me a new link")
	renew(string(third)).Expect(303)
	d.ScanInvitation(d.LastToken("ada@example.org")).Collect()
	require.Equal(t, 1, d.Count("grants"))
	renew(l.token).Expect(429)
}

func TestInvitedOwnerSetsUpOneOrganisation(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	apptest.Must(d.DB.ExecContext(d.Ctx, "UPDATE people SET operator = true"))(t)
	d.server.SignedIn(d.Admin).Form("/manage/organisations", webtest.Values("email", "noor@example.org", "days", "7")).Expect(303)
	d.stranger.Get(d.mint("action", "tenant.onboarding", "scope", "crm").page()).Shows("Set up your organisation")
	token := d.LastToken("noor@example.org")
	d.stranger.Get("/invite?t=" + string(token)).Shows("Set up your organisation")
	requireAt(t, d.redeem(string(token)), "type", "IDV_REDIRECT", "dispatchUrl", d.LastLink("noor@example.org"))
	founding := webtest.Values("t", string(token), "org_name", "Acme", "name", "Noor", "email", "other@example.org", "password", "three sample words")
	d.stranger.Form("/invite/organisation", founding).Expect(422).Shows("is taken")
	apptest.RequireOneWinner(t, 3, func(n int) error {
		f := account.Founding{Org: account.OrgInput{Name: fmt.Sprint("Harbour ", n)}, Name: "Noor", Email: "other@example.org", Password: "three sample words"}
		_, err := d.Invitations.Found(d.Ctx, token, f, "")
		return err
	})
	require.Equal(t, 1, d.Count("people WHERE email = 'noor@example.org' AND roles = '{admin}' AND NOT operator AND org_id <> ?", d.Org.Org.ID))
	require.Contains(t, d.redeem(string(token)).At("publicMessage"), "already been set up")
}

func TestOpeningALinkAgainAddsNoEvent(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mint()
	for range 3 {
		d.stranger.Get(l.page()).Expect(200)
		d.redeem(l.token).Expect(200)
	}
	require.Equal(t, []string{"invitation-created", "invitation-opened", "invitation-offered"}, d.events(l))
	d.ScanInvitation(secret.Token(l.token)).Collect()
}
