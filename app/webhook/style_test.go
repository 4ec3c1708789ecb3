package webhook_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

func TestTheOldSecretSignsForADayAfterRotation(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	send := func() webhooktest.Call {
		s.api.Post(hook.Path()+"/test", nil).Expect(200)
		s.RunJobs()
		return hook.Calls()[len(hook.Calls())-1]
	}
	second := s.api.Post(hook.Path()+"/rotate", nil).Expect(200).At("secret")
	require.NoError(t, send().Verify(second))
	require.NoError(t, send().Verify(hook.Keys.Secret))

	s.Time.Set(time.Now().Add(-webhook.Overlap - time.Minute))
	_, third, err := s.Webhooks.Rotate(s.Ctx, s.Admin, hook.ID)
	require.NoError(t, err)
	s.Time.Reset()
	require.NoError(t, send().Verify(third.Secret))
	require.Error(t, send().Verify(second))
}

func TestTheEncryptedStyleOpensInAnIndependentScript(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	hook := s.receiver(webhook.Encrypted, webhook.BatchCompleted)
	s.publish(batchDone)
	s.RunJobs()
	call := hook.Calls()[0]
	require.NotContains(t, string(call.Body), "batch.completed")
	require.Contains(t, string(apptest.Must(wallet.OpenWebhook(t, call.Header, call.Body, wallet.WebhookKeys(hook.Keys)))(t)), `"data":"sample"`)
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
	call := hook.Calls()[0]
	token := call.Header.Get("webhook-id")
	require.JSONEq(t, `[{"action": "CREATE", "resource": "https://example.org/c/7", "resource_type": "PersonCredential", "resource_id": "7", "account_id": 3, "ack_token": "`+token+`"}]`, string(call.Body))
	mac := hmac.New(sha256.New, []byte(hook.Keys.Secret))
	mac.Write(fmt.Appendf(nil, "%s.%s", call.Header.Get("Timestamp"), call.Body))
	require.Equal(t, fmt.Sprintf("%x", mac.Sum(nil)), call.Header.Get("Signature"))
	require.False(t, acknowledged("another"))
	require.True(t, acknowledged(token))
}
