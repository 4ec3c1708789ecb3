package invitations_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestChannelsAreTriedInOrder(t *testing.T) {
	t.Parallel()
	smtp := smtptest.Start(t, smtptest.Options{})
	d := newDesk(t, func(c *app.Config) { c.Mail = smtp.Config() })
	smtp.Refuse("gone@example.org", 550, "5.1.1 No such user")
	smtp.Refuse("policy@example.org", 554, "5.7.1 Refused by policy")
	smtp.Refuse("busy@example.org", 451, "4.3.0 Try later")
	invite := func(email string) link {
		return d.mint("recipient", to(email), "channelPreferences", via("sms", "webhook", "email", "out-of-band"))
	}
	fine, gone, policy, busy := invite("ada@example.org"), invite("gone@example.org"), invite("policy@example.org"), invite("busy@example.org")
	d.RunJobs()
	require.Equal(t, []string{"DELIVERED SENT", "FAILED FAILED", "PENDING PENDING", "PENDING QUEUED"}, slice.Map([]link{fine, gone, policy, busy}, d.state))
	require.Subset(t, d.events(fine), []string{"delivery-hard-failed", "delivery-channel-switched", "delivery-sent"})
	require.Contains(t, d.events(gone), "invitation-failed")
	require.Contains(t, d.events(busy), "delivery-soft-failed")

	require.Equal(t, d.server.URL+policy.page(), d.staff.Post(api+"/invitations/out-of-band", nil).At("0.url"))
	require.Equal(t, "0", d.staff.Post(api+"/invitations/out-of-band", nil).At("#"), "a link is handed over once")
	require.Equal(t, 1, d.Count("invitations WHERE sealed_token IS NOT NULL"), "only the one that may yet fall back")
	require.Equal(t, "CHANNEL_MISCONFIGURED", d.staff.Post(api+"/invitations", mintArgs("channelPreferences", via("email"))).At("created.deliveryError.kind"))
}

func TestWebhookCarriesTheLinkOrFallsBack(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	bodies := make(chan string, 2)
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		bodies <- string(body)
		if strings.Contains(string(body), "ben@example.org") {
			w.WriteHeader(http.StatusUnprocessableEntity)
		}
	}))
	t.Cleanup(receiver.Close)
	_, _, err := d.Webhooks.Create(d.Ctx, d.Admin, webhook.Input{URL: receiver.URL, Events: []webhook.Kind{webhook.InvitationLink}})
	require.NoError(t, err)
	const own = `"addressOverride":"@ada","configRef":"chat","parameters":{"urgent":true}`
	taken := d.mint("recipient", to("ada@example.org"), "channelPreferences", json.RawMessage(`[{"channel":"webhook",`+own+`},{"channel":"email"}]`))
	require.Empty(t, d.Inbox("ada@example.org"))
	body := <-bodies
	require.Contains(t, body, taken.token)
	require.Contains(t, body, own)
	require.Equal(t, "DELIVERED DELIVERED", d.state(taken))
	refused := d.mint("recipient", to("ben@example.org"), "channelPreferences", via("webhook", "email"))
	require.EqualValues(t, refused.token, d.LastToken("ben@example.org"))
}

func TestMailProviderReportsDeliveryAndBounce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "")
	report := func(key, value, state string) *webtest.Response {
		return d.staff.Post(api+"/invitations/delivery-reports", webtest.Object{key: value, "state": state})
	}
	report("messageId", d.LastMail("ada@example.org").MessageID, "DELIVERED").Expect(200)
	require.Equal(t, "DELIVERED DELIVERED", d.state(l))
	for _, state := range []string{"BOUNCED", "BOUNCED", "DELIVERED"} {
		report("invitationId", l.id, state).Expect(200)
	}
	require.Equal(t, "FAILED BOUNCED", d.state(l))
	require.Equal(t, []string{"delivery-delivered", "delivery-bounced", "invitation-failed"}, d.events(l)[4:])
	report("invitationId", l.id, "LOST").Expect(400)
	report("invitationId", d.mint().id, "BOUNCED").Expect(400)
	report("messageId", "<other@example.org>", "BOUNCED").Expect(404)
}

func TestMintSaysDeliveredOnlyOfALinkThatIsOnItsWay(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	mint := func(channel string) *webtest.Response {
		return d.staff.Post(api+"/invitations", mintArgs("recipient", to("ada@example.org"), "channelPreferences", via(channel)))
	}
	requireAt(t, mint("email"), "type", "MINT_AND_DELIVER", "created.delivered", "true", "created.deliveryError", "null")
	requireAt(t, mint("out-of-band"), "type", "MINT_AND_DELIVER", "created.delivered", "false", "created.deliveryError", "null")
	requireAt(t, mint("sms"), "created.delivered", "false", "created.deliveryError.kind", "CHANNEL_MISCONFIGURED")
}

func TestResendOverAFailingChannelCanBeMended(t *testing.T) {
	t.Parallel()
	smtp := smtptest.Start(t, smtptest.Options{})
	d := newDesk(t, func(c *app.Config) { c.Mail = smtp.Config() })
	resend := func(l link, body webtest.Object) *webtest.Response {
		return d.staff.Post(l.path()+"/actions/resend", body)
	}
	l := d.mail("ada@example.org", "")
	d.RunJobs()
	for _, bad := range []webtest.Object{{"channelPreferences": via("sms", "webhook")}, {"ttlSeconds": 0}} {
		resend(l, bad).Expect(400)
	}
	require.Equal(t, "DELIVERED SENT", d.state(l), "a channel that is known not to work costs the recipient nothing")
	require.Equal(t, 1, d.Count("invitations"))

	smtp.Refuse("ada@example.org", 554, "5.7.1 Refused by policy")
	answer := resend(l, nil)
	requireAt(t, answer, "mode", "REISSUED", "invitation.channelPreferences", `[{"channel":"email"}]`)
	require.Equal(t, invitation.DefaultLife, lifeOf(t, answer, "invitation."))
	d.RunJobs()
	refused := link{id: answer.At("invitation.id")}
	require.Equal(t, []string{"REVOKED SENT", "FAILED FAILED"}, slice.Map([]link{l, refused}, d.state))
	require.Contains(t, d.staff.Get(refused.path()).At("failureReason"), "Refused by policy")
	requireAt(t, d.staff.Get(refused.path()+"/events"), "0.payload.replacesInvitationId", l.id, "3.type", "delivery-hard-failed", "3.actorKind", "CHANNEL")

	answer = resend(refused, webtest.Object{"channelPreferences": via("email", "out-of-band"), "ttlSeconds": 60}).Expect(200)
	require.Equal(t, time.Minute, lifeOf(t, answer, "invitation."))
	d.RunJobs()
	held := d.staff.Post(api+"/invitations/out-of-band", webtest.Object{"invitationId": answer.At("invitation.id")}).At("0.url")
	requireAt(t, d.redeem(queryOf(t, held).Get("t")), "type", "RENDER_QR")
}

func TestAChannelThatStaysBusyIsGivenUpForTheNext(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }))
	t.Cleanup(receiver.Close)
	_, _, err := d.Webhooks.Create(d.Ctx, d.Admin, webhook.Input{URL: receiver.URL, Events: []webhook.Kind{webhook.InvitationLink}})
	require.NoError(t, err)
	l := d.mint("recipient", to("ada@example.org"), "channelPreferences", via("webhook", "email"))
	require.Empty(t, d.Inbox("ada@example.org"), "it is retried first")
	for range 4 {
		jobtest.RunScheduled(t, d.Jobs)
	}
	require.EqualValues(t, l.token, d.LastToken("ada@example.org"))
	require.Subset(t, d.events(l), []string{"delivery-soft-failed", "delivery-abandoned", "delivery-channel-switched", "delivery-sent"})
	requireAt(t, d.staff.Get(l.path()), "deliveryAttempts", "6")
}
