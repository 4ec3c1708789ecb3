package proof_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
	"github.com/laurel-portal/laurel/web/webtest"
)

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

func decode[T any](t testing.TB, raw []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(raw, &value))
	return value
}
