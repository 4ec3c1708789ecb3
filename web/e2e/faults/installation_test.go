//go:build linux

package faults

import (
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/db/local"
)

const (
	// site is never dialled: the tests stand where a proxy would, and choose the process for each call.
	site  = "https://laurel.example.org"
	admin = "admin@example.org"
	// managed, in place of a database's URL, has Laurel run its own Postgres, with fsync on.
	managed = ""
)

// installation is a database and a mail server, with the organisation north and its type first_aid.
type installation struct {
	t                *testing.T
	dir, databaseURL string
	smtp             *smtptest.Server
	onMail           atomic.Pointer[func(to string)] // runs before a message is accepted
	token, profile   string
	db               *db.DB
}

func install(t *testing.T, databaseURL string) *installation {
	in := &installation{t: t, dir: dbtest.DataDir(t), databaseURL: databaseURL}
	in.smtp = smtptest.Start(t, smtptest.Options{OnMessage: func(to string) {
		if hook := in.onMail.Load(); hook != nil {
			(*hook)(to)
		}
	}})
	return in
}

// serve runs one process on a new installation.
func serve(t *testing.T, databaseURL string) *process {
	p := &process{installation: install(t, databaseURL)}
	p.launch()
	p.awaitReady()
	p.found()
	return p
}

func (p *process) found() {
	p.run("org", "create", "north", "--name", "North Works")
	p.run("person", "create", "--org", "north", "--email", admin, "--name", "Admin Sample", "--role", "admin")
	p.token = p.run("token", "create", "--org", "north", "--email", admin)
	p.expect(201, p.api("POST", "/admin/credential-types", object{"value": "first_aid", "label": "First aid"}))
	p.profile = p.expect(200, p.api("GET", "/api/v1/organisation-profiles", nil)).at("data", 0, "id")
}

func (in *installation) command(args ...string) *exec.Cmd {
	cmd := exec.Command(apptest.Must(binary())(in.t), args...)
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "LAUREL_") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	cmd.Env = append(cmd.Env, "LAUREL_DATA_DIR="+in.dir, "LAUREL_DATABASE_URL="+in.databaseURL, "LAUREL_PUBLIC_URL="+site,
		"LAUREL_MASTER_KEY="+strings.Repeat("5a", 32), "GORACE=atexit_sleep_ms=0")
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // even if the tests time out
	return cmd
}

// run returns what an administrative command prints.
func (in *installation) run(args ...string) string {
	var stderr strings.Builder
	cmd := in.command(args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	require.NoError(in.t, err, stderr.String())
	return strings.TrimSpace(string(output))
}

// database connects at first use. A managed one must have been through its last restart, since that changes its port.
func (in *installation) database() *db.DB {
	in.t.Helper()
	if in.db == nil {
		url := in.databaseURL
		if url == managed {
			guest := apptest.Must(local.Start(in.t.Context(), in.dir, local.Options{}))(in.t)
			url = guest.URL()
			require.NoError(in.t, guest.Stop())
		}
		await(in.t, "a connection to the database", func() bool { // on a busy machine, one can outlast its timeout
			var err error
			if in.db, err = db.Open(in.t.Context(), url); err != nil {
				in.t.Log(err)
			}
			return err == nil
		})
		in.t.Cleanup(func() { require.NoError(in.t, in.db.Close()) })
	}
	return in.db
}

func (in *installation) count(from string) (n int) {
	in.t.Helper()
	require.NoError(in.t, in.database().QueryRowContext(in.t.Context(), "SELECT count(*) FROM "+from).Scan(&n))
	return n
}

// links waits until the outbox is empty, and returns the token that each address was sent.
// A message may come twice, but only with the same id and link.
func (in *installation) links() map[string]string {
	in.t.Helper()
	await(in.t, "the outbox to empty", func() bool { return in.count("mail_messages WHERE finished_at IS NULL") == 0 })
	tokens, ids := map[string]string{}, map[string]string{}
	for _, message := range in.smtp.Messages() {
		m := message.Read(in.t)
		require.NotEmpty(in.t, m.Links(), m.Subject)
		token := string(apptest.TokenOf(in.t, m.Links()[0]))
		if earlier, repeated := tokens[m.To]; repeated {
			require.Equal(in.t, earlier, token, "%s got two different links", m.To)
			require.Equal(in.t, ids[m.To], m.MessageID, "%s got two different messages", m.To)
		}
		tokens[m.To], ids[m.To] = token, m.MessageID
	}
	return tokens
}
