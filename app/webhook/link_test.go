package webhook_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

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
		hook.Status.Store(status)
		require.True(t, send())
	}
	s.api.Post(hook.Path()+"/pause", nil).Expect(200)
	require.Equal(t, []webhook.State{webhook.Delivered, webhook.Failed, webhook.Pending, webhook.Failed},
		slice.Map(outcomes, func(o webhook.Outcome) webhook.State { return o.State }))
	require.Contains(t, string(hook.Calls()[0].Body), "the-bearer-link")
	delivery := hook.Path() + "/deliveries/" + hook.Calls()[0].Header.Get("webhook-id")
	require.NotContains(t, s.api.Get(delivery).Expect(200).Body+fmt.Sprint(s.Snapshot())+s.Logs(), "the-bearer-link")
	require.Zero(t, s.Count("webhook_deliveries WHERE sealed_payload IS NOT NULL"))
}
