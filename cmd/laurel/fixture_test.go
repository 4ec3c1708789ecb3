package main

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/db/backup"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

var newFixture = flag.String("fixture", "", "keep today's schema and sample data under this name in testdata, for every later version to open")

// keepsakes are what people took away from a fixture's installation, and expect to go on working.
type keepsakes struct {
	Site                 platform.Site
	Admin                id.Person
	Grant                id.Grant
	Email, Password, PIN string
	Invitation, APIToken secret.Token
	Credential           json.RawMessage
}

// writeFixture saves name.backup, with a row in every table, and its keepsakes as name.json.
func writeFixture(t *testing.T, name string) {
	st := webtest.Start(t, withSampleKey, apptest.AllowPrivateTargets).NewStage("sample")
	b := st.NewBiography("holder", "550123")
	st.Server.Stranger().Get("/invite?t=" + string(secret.NewToken())) // counted by a throttle
	require.NoError(t, st.SSO.SaveOrigins(st.Ctx, st.Admin, []string{"https://invite.example.org"}))
	require.NoError(t, st.Cards.SetOpenToAnyone(st.Ctx, st.Admin, true))
	// These rows come only from providers and their settings or in a large organisation, or last only while a batch runs.
	apptest.Must(st.DB.ExecContext(st.Ctx, `
		INSERT INTO identity_providers (org_id, name, issuer, client_id, endpoints, may_join, updated_at) VALUES (?0, 'Sample', 'https://sso.example.org', 'laurel', '{}', false, ?1);
		INSERT INTO pass_providers (org_id, name, account, sealed_settings, return_codes, updated_at) VALUES (?0, 'hid', '1000', ?3, false, ?1);
		INSERT INTO apple_registrations SELECT id, ?2, ?2 FROM access_credentials WHERE status IS NOT NULL LIMIT 1;
		INSERT INTO google_nonces VALUES (?0, ?2, ?1);
		INSERT INTO tallies VALUES (?0, 'team', '{}', ?1);
		INSERT INTO batch_slices (batch_id, task, invitations) VALUES (?4, 'remind', '{}')`,
		st.Org.Org.ID, st.Now(), secret.Random(32), st.Master.Seal("pass-provider", []byte("{}")), st.Params["batch_id"]))(t)

	commandsOn(t, st.DB).do("backup", name+".backup")
	kept := keepsakes{st.Site, st.Admin.Person, b.Grant.ID, b.Email, b.Password, b.PIN, b.Invitation, b.APIToken, b.Credential}
	require.NoError(t, os.WriteFile(name+".json", append(apptest.Must(json.MarshalIndent(kept, "", "  "))(t), '\n'), 0o644))
}

func requireOpensWhole(t *testing.T, name string) {
	var kept keepsakes
	require.NoError(t, json.Unmarshal(apptest.Must(os.ReadFile(name+".json"))(t), &kept))
	file := apptest.Must(backup.Open(name + ".backup"))(t)
	defer file.Close()
	w := restored(t, name+".backup", dbtest.EmptyURL(t), kept.Site)
	w.Time.Set(file.CreatedAt)
	for _, table := range file.Tables {
		assert.NotZero(t, table.Rows, "%s is empty: give it a row in writeFixture, or in a stage or biography of webtest", table.Name)
		assert.GreaterOrEqual(t, w.Count("?", bun.Ident(table.Name)), int(table.Rows), "%s has lost rows", table.Name)
	}

	admin := apptest.Must(w.Accounts.ActorFor(w.Ctx, kept.Admin))(t)
	session, _, err := w.Accounts.SignIn(w.Ctx, account.Credentials{Email: kept.Email, Password: kept.Password}, "")
	require.NoError(t, err)
	holder := apptest.Must(w.Accounts.Resume(w.Ctx, session))(t)
	require.Equal(t, holder.Person, apptest.Must(w.Accounts.Bearer(w.Ctx, kept.APIToken))(t).Person)
	pin := apptest.Must(w.Doors.Kinds(w.Ctx, admin))(t).Of(door.PIN).Number
	require.Equal(t, door.OK, apptest.Must(w.Doors.Check(w.Ctx, admin, pin, kept.PIN))(t).Reason)
	require.NotEmpty(t, w.Inbox(kept.Email), "the mail that was waiting is sent")

	outcome := func(credential []byte) verification.Outcome {
		return apptest.Must(w.Verifier.Verify(w.Ctx, admin, credential))(t).Outcome
	}
	require.Equal(t, verification.Valid, outcome(w.ScanInvitation(kept.Invitation).Collect().Credential))
	require.Equal(t, verification.Valid, outcome(kept.Credential))
	apptest.Must(w.Grants.Revoke(w.Ctx, admin, kept.Grant, "Sample reason"))(t)
	require.Equal(t, verification.Revoked, outcome(kept.Credential))
	apptest.Must(w.Privacy.Export(w.Ctx, holder, holder.Person))(t)
}

func TestAfterARestorePeopleSignInInvitationsRedeemAndCredentialsVerify(t *testing.T) {
	t.Parallel()
	name := filepath.Join(t.TempDir(), "today")
	writeFixture(t, name)
	requireOpensWhole(t, name)
}

func TestEveryFixtureOpensWhole(t *testing.T) {
	t.Parallel()
	if *newFixture != "" {
		name := filepath.Join("testdata", *newFixture)
		require.NoFileExists(t, name+".backup", "a released fixture is never made again")
		require.NoError(t, os.MkdirAll("testdata", 0o755))
		writeFixture(t, name)
	}
	files := apptest.Must(filepath.Glob("testdata/*.backup"))(t)
	require.NotEmpty(t, files)
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			requireOpensWhole(t, strings.TrimSuffix(file, ".backup"))
		})
	}
}
