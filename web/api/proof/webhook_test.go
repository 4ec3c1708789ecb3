package proof_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/webtest"
)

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
	require.NoError(t, hook.Calls()[0].Verify(secret))
	admin.Get(delivery).Shows("Delivered", "200 OK", "webhook.test")
	admin.Form(delivery+"/resend", nil).Expect(303)
	s.RunJobs()
	admin.Get(path).Shows("Working", "2 attempts")
	admin.Form(path+"/delete", nil).Follow().Shows("The webhook is deleted.")
}
