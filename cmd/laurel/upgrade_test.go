package main

import (
	"cmp"
	"encoding/json"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db/backup"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

// releasedGrants reads each grant from the columns that the first release had, which no migration changes.
const releasedGrants = `SELECT g.id, g.status, g.granted_at, g.expires_at, p.name AS person,
		(SELECT recipient_name FROM offers WHERE grant_id = g.id ORDER BY created_at LIMIT 1) AS recipient
	FROM grants g JOIN people p ON p.id = g.person_id`

func TestTheGrantsOfTheFirstReleaseKeepTheirNamesDatesAndStatus(t *testing.T) {
	t.Parallel()
	var kept keepsakes
	require.NoError(t, json.Unmarshal(apptest.Must(os.ReadFile("testdata/v1.json"))(t), &kept))
	w := restored(t, "testdata/v1.backup", dbtest.EmptyURL(t), kept.Site)
	file := apptest.Must(backup.Open("testdata/v1.backup"))(t)
	defer file.Close()
	w.Time.Set(file.CreatedAt)
	admin := apptest.Must(w.Accounts.ActorFor(w.Ctx, kept.Admin))(t)

	var rows []struct {
		ID                   id.Grant
		Status               grant.Status
		GrantedAt, ExpiresAt time.Time
		Person, Recipient    string
	}
	require.NoError(t, w.DB.NewRaw(releasedGrants).Scan(w.Ctx, &rows))
	statuses := map[grant.Status]int{}
	for _, was := range rows {
		g := apptest.Must(w.Grants.Grant(w.Ctx, admin, was.ID))(t)
		statuses[g.Status]++
		require.Equal(t, cmp.Or(was.Recipient, was.Person), g.HolderName)
		require.NotEmpty(t, g.HolderName)
		require.Equal(t, grant.Facts{ObtainedOn: admin.Org.Day(was.GrantedAt), LastDay: admin.Org.Day(was.ExpiresAt)}, g.Facts)
		require.Equal(t, "Sample Works", g.Profile.Name)
	}
	require.Equal(t, map[grant.Status]int{grant.Active: 4, grant.Revoked: 1}, statuses)
	require.Equal(t, 1, w.Count("former_addresses WHERE email = 'first-holder@example.org'"))
}

func TestTheIndependentWalletReadsAnSDJWTOfTheFirstReleaseAsSuspendedAndThenValid(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	var kept keepsakes
	require.NoError(t, json.Unmarshal(apptest.Must(os.ReadFile("testdata/v1.json"))(t), &kept))
	w := restored(t, "testdata/v1.backup", dbtest.EmptyURL(t), kept.Site)
	admin := apptest.Must(w.Accounts.ActorFor(w.Ctx, kept.Admin))(t)

	// The credential names the address at which it was issued, so the wallet must find the keys and the list there.
	listener, err := net.Listen("tcp", strings.TrimPrefix(string(kept.Site), "http://"))
	for tries := 0; err != nil && tries < 100; tries++ { // another test's connection may have the port for a moment
		time.Sleep(200 * time.Millisecond)
		listener, err = net.Listen("tcp", strings.TrimPrefix(string(kept.Site), "http://"))
	}
	require.NoError(t, err)
	server := &httptest.Server{Listener: listener, Config: &http.Server{Handler: apptest.Must(web.New(w.App, web.Options{}))(t)}}
	server.Start()
	defer server.Close()

	var payload struct{ Cnf struct{ JWK json.RawMessage } }
	signed, _, _ := strings.Cut(strings.Trim(string(kept.Credential), `"`), "~")
	require.NoError(t, json.Unmarshal(apptest.Must(jws.Parse(signed))(t).Payload, &payload))
	saved := wallet.Result{Version: "1.0", Format: string(format.SDJWT), Credential: kept.Credential, Holder: wallet.Holder{PublicJWK: payload.Cnf.JWK}}
	status := func() string { return apptest.Must(wallet.Check(t, saved))(t).Status }

	require.Equal(t, wallet.Valid, status())
	apptest.Must(w.Grants.Suspend(w.Ctx, admin, []id.Grant{kept.Grant}, grant.Suspension{Act: grant.Act{Reason: "Sample reason"}}))(t)
	require.Equal(t, wallet.Suspended, status())
	apptest.Must(w.Grants.Reinstate(w.Ctx, admin, kept.Grant, grant.Act{}))(t)
	require.Equal(t, wallet.Valid, status())
}
