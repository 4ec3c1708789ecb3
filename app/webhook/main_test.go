package webhook_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// site is a served organisation, with its admin's API client.
type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
}

func start(t testing.TB) site {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	o := server.NewOrg("north")
	return site{Org: o, server: server, api: server.API(o.Admin)}
}

func (s site) receiver(style webhook.Style, events ...webhook.Kind) *webhooktest.Receiver {
	return webhooktest.Start(s.T, s.Webhooks, s.Admin, style, events...)
}

func (s site) publish(events ...webhook.Event) {
	require.NoError(s.T, db.Do(s.Ctx, s.DB, func(tx bun.Tx) error { return s.Webhooks.Publish(s.Ctx, tx, s.Org.Org.ID, events...) }))
}

var batchDone = webhook.Event{Kind: webhook.BatchCompleted, Data: func() (any, error) { return "sample", nil }}

func decode[T any](t testing.TB, raw []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(raw, &value))
	return value
}
