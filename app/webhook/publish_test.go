package webhook_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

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
	for _, call := range all.Calls() {
		require.NoError(t, call.Verify(all.Keys.Secret))
		e := decode[struct {
			Type string
			Data struct {
				Status string
				Person struct{ Email string }
			}
		}](t, call.Body)
		require.Equal(t, "ada@example.org", e.Data.Person.Email)
		told = append(told, e.Type+" "+e.Data.Status)
	}
	require.ElementsMatch(t, []string{
		"request.created pending", "request.decided approved", "grant.created active", "grant.revoked revoked", "grant.created active", "grant.expired expired",
	}, told)
	require.Empty(t, append(quiet.Calls(), foreign.Calls()...))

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
