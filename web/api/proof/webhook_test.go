package proof_test

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (r received) verify(t *testing.T, secret string) error {
	return apptest.Must(standardwebhooks.NewWebhook(secret))(t).Verify(r.body, r.header)
}

func (s site) publish(events ...webhook.Event) {
	require.NoError(s.T, db.Do(s.Ctx, s.DB, func(tx bun.Tx) error { return s.Webhooks.Publish(s.Ctx, tx, s.Org.Org.ID, events...) }))
}

var batchDone = webhook.Event{Kind: webhook.BatchCompleted, Data: func() (any, error) { return "sample", nil }}

func TestEndpointsAreManagedThroughTheAPI(t *testing.T) {
	t.Parallel()
	s := start(t)
	const valid = `{"url": %q, "events": ["credential"], "style": %q}`
	created := s.api.Post("/api/v1/webhooks", fmt.Sprintf(valid, s.server.URL, "encrypted")).Expect(201)
	path := "/api/v1/webhooks/" + created.At("id")
	for _, key := range []string{"secret", "salt", "signingSecret"} {
		require.NotContains(t, s.api.Get("/api/v1/webhooks").Expect(200).Body+fmt.Sprint(s.Snapshot())+s.Logs(), created.At(key))
	}
	changed := s.api.JSON("PATCH", path, `{"events": ["grant.revoked"]}`).Expect(200)
	require.Equal(t, []string{"grant.revoked", s.server.URL}, []string{changed.At("events.0"), changed.At("url")})
	for _, bad := range []string{
		`{}`, fmt.Sprintf(valid, "not an address", "standard"), fmt.Sprintf(valid, s.server.URL, "other"), fmt.Sprintf(valid, s.server.URL, "access"),
		fmt.Sprintf(`{"url": %q, "events": ["credential", "other"]}`, s.server.URL),
	} {
		s.api.Post("/api/v1/webhooks", bad).Expect(400)
	}
	s.api.JSON("DELETE", path, nil).Expect(204)
	s.api.Get(path + "/deliveries").Expect(404)
}

func TestLoopbackIsRefusedWithoutTheFlagWhenAddedAndWhenCalled(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	s.publish(batchDone)
	config := s.Config
	config.AllowPrivateTargets = false
	strict := apptest.Must(app.New(s.Ctx, config))(t)
	_, _, err := strict.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: hook.URL, Events: hook.Events})
	apptest.RequireField(t, err, "url")
	jobtest.Run(t, strict.Jobs)
	require.Empty(t, hook.got())
	require.Contains(t, s.api.Get(hook.path+"/deliveries").At("data.0.attempts.0.error"), "--allow-private-targets")
}

func TestGrantsAndRequestsReachOnlyThoseWhoAsked(t *testing.T) {
	t.Parallel()
	s := start(t)
	all, quiet := s.receiver(webhook.Standard, webhook.Kinds...), s.receiver(webhook.Standard, webhook.BatchCompleted)
	foreign := site{Org: s.NewOrg("south")}.receiver(webhook.Standard, webhook.Kinds...)
	ada, kind := s.Person("ada", account.Improver), s.Type("first_aid", apptest.ValidFor(1))
	r := apptest.Must(s.Reviews.Decide(s.Ctx, s.Admin, s.Ask(ada, kind).ID, review.Decision{Status: review.Approved}))(t)
	s.Revoke(r.GrantID)
	s.Grant(ada, kind, nil)
	s.Time.Set(time.Now().AddDate(0, 0, 3))
	require.NoError(t, s.Grants.SweepExpiry(s.Ctx))
	s.Time.Reset()
	s.RunJobs()

	var told []string
	for _, call := range all.got() {
		require.NoError(t, call.verify(t, all.keys.Secret))
		e := decode[struct {
			Type string
			Data struct {
				Status string
				Person struct{ Email string }
			}
		}](t, call.body)
		require.Equal(t, "ada@example.org", e.Data.Person.Email)
		told = append(told, e.Type+" "+e.Data.Status)
	}
	require.ElementsMatch(t, []string{
		"request.created pending", "request.decided approved", "grant.created active", "grant.revoked revoked", "grant.created active", "grant.expired expired",
	}, told)
	require.Empty(t, append(quiet.got(), foreign.got()...))

	require.NoError(t, db.Do(s.Ctx, s.DB, func(tx bun.Tx) error { return s.Webhooks.Erase(s.Ctx, tx, ada.Person) }))
	require.Zero(t, s.Count("webhook_deliveries")+s.Count("webhook_attempts"))
}

func TestNoPayloadIsBuiltForAnEventThatNobodyWants(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.receiver(webhook.Standard, webhook.GrantCreated)
	s.publish(webhook.Event{Kind: webhook.BatchCompleted, Data: func() (any, error) { return nil, context.Canceled }})
	require.Zero(t, s.Count("webhook_deliveries"))
}

func TestTheOldSecretSignsForADayAfterRotation(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	send := func() received {
		s.api.Post(hook.path+"/test", nil).Expect(200)
		s.RunJobs()
		return hook.got()[len(hook.got())-1]
	}
	second := s.api.Post(hook.path+"/rotate", nil).Expect(200).At("secret")
	require.NoError(t, send().verify(t, second))
	require.NoError(t, send().verify(t, hook.keys.Secret))

	s.Time.Set(time.Now().Add(-webhook.Overlap - time.Minute))
	_, third, err := s.Webhooks.Rotate(s.Ctx, s.Admin, hook.ID)
	require.NoError(t, err)
	s.Time.Reset()
	require.NoError(t, send().verify(t, third.Secret))
	require.Error(t, send().verify(t, second))
}

func TestTheEncryptedStyleOpensInAnIndependentScript(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	hook := s.receiver(webhook.Encrypted, webhook.BatchCompleted)
	s.publish(batchDone)
	s.RunJobs()
	call := hook.got()[0]
	require.NotContains(t, string(call.body), "batch.completed")
	require.Contains(t, string(apptest.Must(wallet.OpenWebhook(t, call.header, call.body, wallet.WebhookKeys(hook.keys)))(t)), `"data":"sample"`)
}

func TestAnAccessNoticeIsSignedAndAcknowledged(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Access)
	s.publish(webhook.Event{Kind: webhook.AccessCredential, Change: webhook.Change{Action: webhook.Create, Resource: "https://example.org/c/7", ResourceID: "7", AccountID: 3}})
	acknowledged := func(token string) bool {
		require.NoError(t, s.Webhooks.Acknowledge(s.Ctx, s.Org.Org.ID, "7", token))
		return s.Count("webhook_deliveries WHERE acknowledged_at IS NOT NULL") == 1
	}
	require.False(t, acknowledged(""), "it has not been sent")
	s.RunJobs()
	call := hook.got()[0]
	token := call.header.Get("webhook-id")
	require.JSONEq(t, `[{"action": "CREATE", "resource": "https://example.org/c/7", "resource_type": "PersonCredential", "resource_id": "7", "account_id": 3, "ack_token": "`+token+`"}]`, string(call.body))
	mac := hmac.New(sha256.New, []byte(hook.keys.Secret))
	fmt.Fprintf(mac, "%s.%s", call.header.Get("Timestamp"), call.body)
	require.Equal(t, fmt.Sprintf("%x", mac.Sum(nil)), call.header.Get("Signature"))
	require.False(t, acknowledged("another"))
	require.True(t, acknowledged(token))
}

func TestAnEndpointThatKeepsFailingIsPausedAndLosesNothing(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	hook.status.Store(http.StatusBadGateway)
	s.publish(batchDone)
	s.RunJobs()
	require.Equal(t, 1, s.Count("river_job j, webhook_attempts a WHERE kind = 'webhook.deliver' AND scheduled_at - a.at BETWEEN '5s' AND '30s'"))
	var total time.Duration
	for _, wait := range webhook.Waits {
		total += wait
		jobtest.RunScheduled(t, s.Jobs)
	}
	require.InDelta(t, 72, total.Hours(), 1)
	log := s.api.Get(hook.path + "/deliveries")
	require.Equal(t, []string{"failed", "502"}, []string{log.At("data.0.status"), log.At("data.0.attempts.14.statusCode")})
	require.Contains(t, log.At("data.0.attempts.0.response"), "sample")
	for _, call := range hook.got() {
		require.Equal(t, log.At("data.0.id"), call.header.Get("webhook-id"))
	}
	require.Equal(t, "failing", s.api.Get(hook.path).At("pauseReason"))
	require.Contains(t, s.LastMail(s.Admin.Email).Subject, "has been paused")

	s.publish(batchDone)
	jobtest.RunScheduled(t, s.Jobs)
	require.Len(t, hook.got(), 15)
	hook.status.Store(http.StatusNoContent)
	s.api.Post(hook.path+"/resume", nil).Expect(200)
	s.api.Post(hook.path+"/deliveries/"+log.At("data.0.id")+"/resend", nil).Expect(200)
	s.RunJobs()
	require.Equal(t, "2", s.api.Get(hook.path+"/deliveries?status=delivered").At("meta.totalItems"))
	require.Len(t, hook.got(), 17)
}

func TestAnEndpointThatHangsDelaysNoOther(t *testing.T) {
	t.Parallel()
	s := start(t)
	release, arrived := make(chan struct{}), make(chan struct{}, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/hangs" {
			<-release
		} else {
			arrived <- struct{}{}
		}
	}))
	t.Cleanup(server.Close)
	defer close(release)
	for path, kind := range map[string]webhook.Kind{"/hangs": webhook.BatchCompleted, "/works": webhook.GrantCreated} {
		_, _, err := s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: server.URL + path, Events: []webhook.Kind{kind}})
		require.NoError(t, err)
	}
	s.publish(slices.Repeat([]webhook.Event{batchDone}, 100)...) // more than there are workers
	s.Grant(s.Person("ada"), s.Type("first_aid"), nil)
	jobtest.Start(t, s.Jobs)
	<-arrived
	require.Zero(t, s.Count("webhook_attempts WHERE status IS NULL"), "it waited for a hanging call to time out")
}

func TestALinkIsSentButNeverKeptOrShown(t *testing.T) {
	t.Parallel()
	s := start(t)
	var outcomes []webhook.Outcome
	s.Webhooks.OnLinkOutcome(func(_ context.Context, _ bun.Tx, latest []webhook.Outcome) error {
		outcomes = append(outcomes, latest...)
		return nil
	})
	send := func() bool {
		defer s.RunJobs()
		return apptest.Must(db.InTx(s.Ctx, s.DB, func(tx bun.Tx) (bool, error) {
			return s.Webhooks.SendLinks(s.Ctx, tx, s.Org.Org.ID, webhook.Link{Ref: id.New[string](), Data: "the-bearer-link"})
		}))(t)
	}
	require.False(t, send())
	hook := s.receiver(webhook.Standard, webhook.InvitationLink)
	for _, status := range []int32{http.StatusOK, http.StatusBadRequest, http.StatusServiceUnavailable} {
		hook.status.Store(status)
		require.True(t, send())
	}
	s.api.Post(hook.path+"/pause", nil).Expect(200)
	require.Equal(t, []webhook.State{webhook.Delivered, webhook.Failed, webhook.Pending, webhook.Failed},
		slice.Map(outcomes, func(o webhook.Outcome) webhook.State { return o.State }))
	require.Contains(t, string(hook.got()[0].body), "the-bearer-link")
	delivery := hook.path + "/deliveries/" + hook.got()[0].header.Get("webhook-id")
	require.NotContains(t, s.api.Get(delivery).Expect(200).Body+fmt.Sprint(s.Snapshot())+s.Logs(), "the-bearer-link")
	require.Zero(t, s.Count("webhook_deliveries WHERE sealed_payload IS NOT NULL"))
}

func TestAnAdminManagesAWebhookOnPages(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook, admin := s.receiver(webhook.Standard, webhook.GrantExpired), s.server.SignedIn(s.Admin)
	require.Equal(t, hook.URL, admin.Form("/manage/webhooks/new", webtest.Values("url", hook.URL)).Expect(422).Shows("Choose at least one").Value("url"))
	added := admin.Form("/manage/webhooks/new", webtest.Values("url", hook.URL, "events", "credential"))
	path, secret := added.Header.Get("Location"), added.Follow().Find("#secret").AttrOr("value", "")
	require.NotContains(t, admin.Get(path).Body, secret)

	delivery := admin.Form(path+"/test", nil).Expect(303).Header.Get("Location")
	s.RunJobs()
	require.NoError(t, hook.got()[0].verify(t, secret))
	admin.Get(delivery).Shows("Delivered", "200 OK", "webhook.test")
	admin.Form(delivery+"/resend", nil).Expect(303)
	s.RunJobs()
	admin.Get(path).Shows("Working", "2 attempts")
	admin.Form(path+"/delete", nil).Follow().Shows("The webhook is deleted.")
}
