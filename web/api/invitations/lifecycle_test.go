package invitations_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestInvitationGoesFromMintToWallet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	require.Equal(t, "PENDING QUEUED", d.state(l))
	require.EqualValues(t, l.token, d.LastToken("ada@example.org"))
	require.Equal(t, "DELIVERED SENT", d.state(l))
	require.NotEqual(t, d.redeem(l.token).At("correlationId"), d.redeem(l.token).At("correlationId"))
	require.Equal(t, "OPENED SENT", d.state(l))
	scan := d.Scan(d.redeem(l.token).At("credentialOfferUrl"))
	access := apptest.Must(scan.Exchange(""))(t)
	require.Equal(t, "IN_PROGRESS SENT", d.state(l))
	apptest.Must(scan.CollectWith(access))(t)

	detail := d.staff.Get(l.path())
	require.Equal(t, []string{"CLAIMED", "1", "grant", "1"}, []string{detail.At("status"), detail.At("usageCount"), detail.At("outcomeRef.type"), detail.At("deliveryAttempts")})
	require.Equal(t, "ERROR", d.redeem(l.token).Expect(200).At("type"))
	require.Equal(t, []string{"invitation-created", "delivery-requested", "delivery-queued", "delivery-sent", "invitation-opened", "invitation-offered"}, d.events(l)[:6])
	require.Subset(t, d.events(l), []string{"invitation-token-exchanged", "invitation-redeemed", "invitation-claimed"})
	d.staff.Post(l.path()+"/actions/cancel", nil).Expect(400)
	d.staff.Post(l.path()+"/actions/resend", nil).Expect(400)
	require.NotContains(t, fmt.Sprint(d.Snapshot(), d.Logs(), detail.Body), l.token)

	collected := apptest.Must(d.Invitations.Get(d.Ctx, d.Admin, id.Invitation(l.id)))(t).OfferID
	require.Equal(t, "CONFLICT", d.staff.Post(api+"/invitations", mintArgs("scope", "credential.offer", "targetId", collected)).Expect(400).At("code"))
}

func TestMintRefusesBadInputAndStoresNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for field, value := range map[string]any{
		"action": "dance", "scope": "", "targetId": "", "ttlSeconds": 0, "usagePolicy": "MULTI_USE", "maxRedemptions": 3, "recipient": to("ada"),
		"context": webtest.Object{"requireIdentityCheck": "oidc"}, "channelPreferences": via(""),
	} {
		d.staff.Post(api+"/invitations", mintArgs("recipient", to("ada@example.org"), field, value)).Expect(400)
	}
	d.staff.Post(api+"/invitations", mintArgs("scope", "credential.offer")).Expect(404)
	require.Zero(t, d.Count("invitations")+d.Count("offers"))
	d.RequireAtomic(func() error {
		item := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeType, Target: "first_aid", Recipient: invitation.To("ada@example.org", "")}
		_, err := d.Invitations.Create(d.Ctx, d.Admin, item, invitation.Terms{Mail: true})
		return err
	}, "invitations", "events", "mail_messages", "river_job")
}

func TestRedeemSaysWhyItRefuses(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.redeem("").Expect(400)
	d.redeem("unknown").Expect(404)
	d.redeem(d.mint("scope", "crm.contact").token).Expect(400)
	d.redeem(d.mint("scope", "tabular.batch_row").token).Expect(404)
	l := d.mint()
	require.Equal(t, "PENDING NOT_REQUESTED", d.state(l))
	d.stranger.Post(api+"/redeem", webtest.Object{"token": l.token, "redemptionBaseUrl": "https://elsewhere.example.org"}).Expect(400)
	d.callback(l.token, webtest.Object{}).Expect(404)
	d.Time.Set(d.Now().Add(2 * time.Hour))
	d.redeem(l.token).Expect(403)
	require.Equal(t, "3", d.staff.Get(api+"/invitations?status=EXPIRED").At("pagination.total"))
	require.Equal(t, "0", d.staff.Get(api+"/invitations?status=PENDING").At("pagination.total"))
	require.Equal(t, []string{"invitation-created", "invitation-expired"}, d.events(l))
	require.Equal(t, "SYSTEM", d.staff.Get(l.path()+"/events").At("1.actorKind"))
}

func TestListFiltersAndPages(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	first, second, third := d.mint(), d.mail("ada@example.org", ""), d.mint("action", "idv.verification", "scope", "crm", "targetId", "7")
	for query, want := range map[string][]link{
		"": {third, second, first}, "limit=2&offset=1": {second, first}, "size=2&page=1": {first}, "limit=0": {third}, "scope=crm": {third}, "targetId=7": {third},
		"action=credential.issuance": {second, first}, "deliveryState=QUEUED": {second}, "batchId=none": {}, "since=2999-01-01T00:00:00Z": {},
	} {
		var page struct{ Data []struct{ ID string } }
		d.staff.Get(api + "/invitations?" + query).Expect(200).Into(&page)
		require.Equal(t, slice.Map(want, func(l link) string { return l.id }), slice.Map(page.Data, func(i struct{ ID string }) string { return i.ID }), query)
	}
	require.JSONEq(t, `{"limit":2,"offset":0,"page":0,"size":2,"total":3,"totalPages":2,"hasMore":true}`, d.staff.Get(api+"/invitations?limit=2").At("pagination"))
	require.Equal(t, "100", d.staff.Get(api+"/invitations?limit=500").At("pagination.limit"))
	for _, query := range []string{"status=LOST", "deliveryState=LOST", "since=today", "offset=-1", "limit=many"} {
		d.staff.Get(api + "/invitations?" + query).Expect(400)
	}
}

func TestCancelIsIdempotentAndStopsMailAndWallet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	scan := d.ScanInvitation(secret.Token(l.token))
	first := d.staff.Post(l.path()+"/actions/cancel", webtest.Object{"reason": "She has left."}).Expect(200)
	require.Equal(t, first.Body, d.staff.Post(l.path()+"/actions/cancel", nil).Expect(200).Body)
	require.Equal(t, 1, strings.Count(d.staff.Get(l.path()+"/events").Body, "She has left."))
	d.redeem(l.token).Expect(403)
	_, err := scan.Exchange("")
	require.Error(t, err)
	require.Empty(t, d.Inbox("ada@example.org"))

	token := webtest.Object{"token": d.mint().token}
	require.Equal(t, "true", d.staff.Post(api+"/invitations/revoke", token).At("revoked"))
	require.Equal(t, "REVOKED", d.staff.Post(api+"/invitations/resolve", token).At("resolved.status"))
}

func TestResendReissuesAndHasOneWinner(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	answer := d.staff.Post(l.path()+"/actions/resend", webtest.Object{"channelPreferences": []webtest.Object{{"channel": "email", "addressOverride": "home@example.org"}}}).Expect(200)
	require.Equal(t, l.id, answer.At("replacedInvitationId"))
	require.Equal(t, answer.At("invitation.id"), d.staff.Get(l.path()).At("replacedByInvitationId"))
	d.redeem(l.token).Expect(403)
	d.redeem(string(d.LastToken("home@example.org"))).Expect(200)
	apptest.RequireOneWinner(t, 6, func(int) error {
		_, err := d.Invitations.Resend(d.Ctx, d.Admin, id.Invitation(answer.At("invitation.id")), invitation.Terms{})
		return err
	})
}

func TestIssuerHasOnlyTheirTypesAndNothingForThemselves(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	issuer, outsider := d.server.API(d.Issuer("ines", d.kind)), d.server.API(d.Issuer("theo", d.Type("welding")))
	theirs := d.mint("recipient", to("ines@example.org"), "channelPreferences", via("out-of-band"))
	issuer.Post(api+"/invitations", mintArgs("recipient", to("INES@example.org"))).Expect(403)
	issuer.Post(api+"/invitations", mintArgs("scope", "credential.offer", "targetId", d.Offer(d.kind, "ines@example.org", nil).ID, "recipient", to("alias@example.org"))).Expect(403)
	issuer.Post(theirs.path()+"/actions/resend", nil).Expect(403)
	for _, client := range []*webtest.Client{issuer, outsider} {
		require.Equal(t, "0", client.Post(api+"/invitations/out-of-band", nil).At("#"))
	}
	outsider.Post(api+"/invitations", mintArgs()).Expect(403)
	outsider.Get(theirs.path()).Expect(403)
	require.Equal(t, "0", outsider.Get(api+"/invitations").At("data.#"))
	d.staff.Post(api+"/invitations", mintArgs("action", "tenant.onboarding")).Expect(403)
}

func TestMintKeepsWhatItIsGivenAndTheTenantComesFromTheToken(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	const recipient = `{"alternates":[{"address":"ada@example.org","channel":"email"}],"primary":{"address":"+441632960000","channel":"sms","displayName":"Ada"}}`
	staff, offered := d.staff.With("X-Tenant-ID", string(d.NewOrg("other").Org.ID)), string(d.Offer(d.kind, "", nil).ID)
	minted := staff.Post(api+"/invitations", mintArgs("scope", "credential.offer", "targetId", offered, "recipient", json.RawMessage(recipient),
		"context", webtest.Object{"ticket": 7}, "originRef", webtest.Object{"kind": "crm", "id": "4"}))
	requireAt(t, minted, "type", "MINT_ONLY", "created", "null", "minted.targetId", offered, "minted.context", `{"ticket":7}`)
	l := link{minted.At("minted.id"), minted.At("minted.token")}
	requireAt(t, staff.Get(api+"/invitations"), "data.0.recipientRef", recipient, "data.0.originRef.kind", "crm", "data.0.usagePolicy", "SINGLE_USE", "data.0.claimedAt", "null")
	require.Equal(t, time.Hour, lifeOf(t, staff.Get(l.path()), ""))
	requireAt(t, d.redeem(l.token), "type", "RENDER_QR", "credentialType", "first_aid")

	d.ScanInvitation(secret.Token(l.token)).Collect()
	claimed := staff.Get(l.path())
	require.NotContains(t, []string{claimed.At("claimedAt"), claimed.At("lastActionAt")}, "null")
	requireAt(t, staff.Post(api+"/invitations/resolve", webtest.Object{"token": l.token}),
		"resolved.id", l.id, "resolved.tenantId", string(d.Org.Org.ID), "resolved.recipientRef", recipient, "resolved.outcomeRef.type", "grant")
	requireAt(t, staff.Post(api+"/invitations/revoke", webtest.Object{"token": l.token}), "revoked", "false")
	requireAt(t, staff.Get(l.path()+"/events"), "0.actorKind", "OPERATOR", "0.actorId", string(d.Admin.Person), "1.actorKind", "RECIPIENT", "1.actorId", "null")
	for _, path := range []string{"/invitations/resolve", "/invitations/revoke"} {
		staff.Post(api+path, nil).Expect(400)
		refused := staff.With("X-Correlation-ID", "trace-7").Post(api+path, webtest.Object{"token": "unknown"}).Expect(404)
		require.Equal(t, []string{"NOT_FOUND", "trace-7"}, []string{refused.At("code"), refused.At("correlationId")})
	}
}

func TestALongTimelineIsListedWholeAndInOrder(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mint()
	apptest.Must(d.DB.ExecContext(d.Ctx, `INSERT INTO events (org_id, type, at, actor_kind, invitation_id, code)
		SELECT org_id, ?, created_at + n * interval '1 second', 'recipient', id, n FROM invitations, generate_series(1200, 1, -1) n`, invitation.WasRedeemed))(t)
	var events []struct{ Payload struct{ Code string } }
	d.staff.Get(l.path() + "/events").Expect(200).Into(&events)
	require.Len(t, events, 1201)
	for n, e := range events[1:] {
		require.Equal(t, fmt.Sprint(n+1), e.Payload.Code)
	}
}

func TestRedeemsCorrelationIDIsEchoedButNeverLoggedOrStored(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	attempt := d.redeem(d.mint().token).At("correlationId")
	for _, given := range []string{attempt, "poll:" + attempt} {
		staff := d.staff.With("X-Correlation-ID", given)
		require.Equal(t, given, staff.Post(api+"/invitations", mintArgs()).Expect(200).Header.Get("X-Correlation-ID"))
		require.Equal(t, given, staff.Get(api+"/invitations/none").Expect(404).At("correlationId"))
		require.Contains(t, d.Logs(), fmt.Sprintf("sha256:%.8x", sha256.Sum256([]byte(given))))
	}
	require.NotContains(t, fmt.Sprint(d.Logs(), d.Snapshot()), attempt)
	for _, trace := range []string{"4bf92f3577b34da6a3ce929d0e0e4736", "0190F3A2-7C1D-7E55-8B2A-3D4E5F607182"} {
		d.staff.With("X-Correlation-ID", trace).Get(api + "/invitations")
		require.Contains(t, d.Logs(), trace)
	}
}
