package webhook_test

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/webhook"
)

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
	require.Empty(t, hook.Calls())
	require.Contains(t, s.api.Get(hook.Path()+"/deliveries").At("data.0.attempts.0.error"), "--allow-private-targets")
}

func TestAnEndpointThatKeepsFailingIsPausedAndLosesNothing(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	hook.Status.Store(http.StatusBadGateway)
	s.publish(batchDone)
	s.RunJobs()
	require.Equal(t, 1, s.Count("river_job j, webhook_attempts a WHERE kind = 'webhook.deliver' AND scheduled_at - a.at BETWEEN '5s' AND '30s'"))
	var total time.Duration
	for _, wait := range webhook.Waits {
		total += wait
		jobtest.RunScheduled(t, s.Jobs)
	}
	require.InDelta(t, 72, total.Hours(), 1)
	log := s.api.Get(hook.Path() + "/deliveries")
	require.Equal(t, []string{"failed", "502"}, []string{log.At("data.0.status"), log.At("data.0.attempts.14.statusCode")})
	require.Contains(t, log.At("data.0.attempts.0.response"), "sample")
	for _, call := range hook.Calls() {
		require.Equal(t, log.At("data.0.id"), call.Header.Get("webhook-id"))
	}
	require.Equal(t, "failing", s.api.Get(hook.Path()).At("pauseReason"))
	require.Contains(t, s.LastMail(s.Admin.Email).Subject, "has been paused")

	s.publish(batchDone)
	jobtest.RunScheduled(t, s.Jobs)
	require.Len(t, hook.Calls(), 15)
	hook.Status.Store(http.StatusNoContent)
	s.api.Post(hook.Path()+"/resume", nil).Expect(200)
	s.api.Post(hook.Path()+"/deliveries/"+log.At("data.0.id")+"/resend", nil).Expect(200)
	s.RunJobs()
	require.Equal(t, "2", s.api.Get(hook.Path()+"/deliveries?status=delivered").At("meta.totalItems"))
	require.Len(t, hook.Calls(), 17)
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

func TestAnswering410PausesAnEndpointAtOnce(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	hook.Status.Store(http.StatusGone)
	s.publish(batchDone)
	told := s.LastMail(s.Admin.Email)
	require.Contains(t, told.Text, "It answered 410 Gone")
	require.Equal(t, webhook.Gone, apptest.Must(s.Webhooks.Endpoint(s.Ctx, s.Admin, hook.ID))(t).PauseReason)
	require.Equal(t, 1, s.Count("webhook_deliveries WHERE state = 'held'"))
	_, err := s.Webhooks.SendTest(s.Ctx, s.Admin, hook.ID)
	apptest.RequireFault(t, err, fault.KindConflict)
}

func TestATestIsTriedOnceAndPausesNothing(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	for status, want := range map[int32]string{http.StatusGone: "410 Gone", http.StatusFound: "302 Found (redirects are not followed)"} {
		hook.Status.Store(status)
		queued := apptest.Must(s.Webhooks.SendTest(s.Ctx, s.Admin, hook.ID))(t)
		s.RunJobs()
		d := apptest.Must(s.Webhooks.Delivery(s.Ctx, s.Admin, hook.ID, queued.ID))(t)
		require.Equal(t, webhook.Failed, d.State)
		require.Equal(t, want, d.Attempts[0].Summary())
	}
	require.Zero(t, apptest.Must(s.Webhooks.SendFailedAgain(s.Ctx, s.Admin, hook.ID))(t))
}

func TestACallWithoutAnAnswerIsStoredAsACodeAndReadAsASentence(t *testing.T) {
	t.Parallel()
	s := start(t)
	hangsUp := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	t.Cleanup(hangsUp.Close)
	untrusted := httptest.NewTLSServer(http.NotFoundHandler())
	t.Cleanup(untrusted.Close)
	for url, want := range map[string]string{
		hangsUp.URL:   "The connection failed before an answer came.",
		untrusted.URL: "The TLS certificate is not trusted, has expired or is for another name.",
	} {
		e, _, err := s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: url, Events: []webhook.Kind{webhook.BatchCompleted}})
		require.NoError(t, err)
		queued := apptest.Must(s.Webhooks.SendTest(s.Ctx, s.Admin, e.ID))(t)
		s.RunJobs()
		attempt := apptest.Must(s.Webhooks.Delivery(s.Ctx, s.Admin, e.ID, queued.ID))(t).Attempts[0]
		require.NotContains(t, attempt.Problem, " ")
		require.Equal(t, want, attempt.Summary())
		require.Equal(t, want, webhook.Attempt{Problem: webhook.Problem(want)}.Summary(), "an earlier release stored the sentence")
	}
}

func TestTheLogIsKeptForALimitedTime(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.receiver(webhook.Standard, webhook.BatchCompleted)
	s.publish(batchDone)
	s.RunJobs()
	s.Time.Advance(48 * time.Hour)
	s.publish(batchDone)
	s.Time.Advance((webhook.KeptDays - 1) * 24 * time.Hour)
	require.NoError(t, s.Webhooks.Sweep(s.Ctx))
	require.Equal(t, 1, s.Count("webhook_deliveries"))
	require.Zero(t, s.Count("webhook_attempts"))
}
