//go:build linux

package faults

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestPostgresRestartsUnderLoadGive503AndHealByThemselves(t *testing.T) {
	t.Parallel()
	p := serve(t, managed)
	cluster, session := filepath.Join(p.dir, "postgres"), p.signIn()
	c := p.startCrowd() // which fails the test on any refusal but 503 with Retry-After
	const shutDown, crash = syscall.SIGINT, syscall.SIGQUIT
	for _, signal := range []syscall.Signal{shutDown, crash} {
		c.awaitClaims(crowdSize)
		pid, _, _ := strings.Cut(string(apptest.Must(os.ReadFile(filepath.Join(cluster, "postmaster.pid")))(t)), "\n")
		// Postgres will not start in a folder that others may write to, which holds the outage for as long as the test needs.
		require.NoError(t, os.Chmod(cluster, 0o770))
		require.NoError(t, syscall.Kill(apptest.Must(strconv.Atoi(pid))(t), signal))
		await(t, "Postgres to stop", func() bool {
			_, err := os.Stat("/proc/" + pid)
			return err != nil
		})

		for _, a := range []answer{
			p.get("/readyz"), p.get("/sign-in"), p.get("/review", session...), p.get("/invite?t=" + strings.Repeat("a", 43)),
			p.api("GET", offers, nil), p.api("GET", invitations, nil), p.api("GET", "/credentials/types", nil),
		} {
			require.NotEmpty(t, p.expect(503, a).header.Get("Retry-After"))
		}
		p.expect(200, p.get("/healthz"))

		require.NoError(t, os.Chmod(cluster, 0o700))
		await(t, "the server to be ready", func() bool { return p.get("/readyz").status == 200 })
	}
	c.requireNothingLostOrDoubled()
	p.expect(200, p.get("/review", session...))
}

func TestMailWaitsOutAnOutageAndIsThenSentOnce(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	invited := map[string]string{address("before", 0): apptest.Must(p.invite(address("before", 0)))(t)}
	require.Equal(t, invited, p.links()) // which leaves an open connection for the outage to cut

	p.smtp.Down()
	for n := range 8 {
		invited[address("during", n)] = apptest.Must(p.invite(address("during", n)))(t)
	}
	await(t, "each message to fail twice", func() bool { return p.count("mail_messages WHERE state = 'deferred' AND attempts >= 2") == 8 })
	p.expect(200, p.get("/readyz"))

	p.smtp.Up()
	require.Equal(t, invited, p.links())
	require.Len(t, p.smtp.Messages(), len(invited))
	apptest.Must(p.wallet().claim(invited[address("during", 0)]))(t)
}
