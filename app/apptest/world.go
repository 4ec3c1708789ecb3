// Package apptest gives a test a whole Laurel on a database of its own, and the people and things to try it with.
package apptest

import (
	"bytes"
	"context"
	"log/slog"
	"net/url"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db/dbtest"
)

// World is an installation. Its jobs run only when the test says so, and its mail goes to a folder.
type World struct {
	*app.App
	T      testing.TB
	Ctx    context.Context
	Time   *clock.Shifted
	Config app.Config // to wire a second process on the same database
	logs   *logBuffer
}

// New returns an installation without organisations. The package's TestMain must call dbtest.Main.
func New(t testing.TB, options ...func(*app.Config)) *World {
	t.Helper()
	w := &World{T: t, Ctx: t.Context(), Time: &clock.Shifted{}, logs: &logBuffer{}}
	w.Config = app.Config{
		DB: dbtest.New(t), Master: secret.Generate(), Site: "https://laurel.example.org", Clock: w.Time,
		Mail: mail.Config{From: "laurel@example.org", Dir: t.TempDir()},
		Log:  slog.New(slog.NewJSONHandler(w.logs, &slog.HandlerOptions{Level: slog.LevelDebug})),
	}
	for _, option := range options {
		option(&w.Config)
	}
	w.App = Must(app.New(w.Ctx, w.Config))(t)
	t.Cleanup(func() {
		w.Mail.Close()
		if t.Failed() {
			w.logs.showErrors(t)
		}
	})
	return w
}

// AllowPrivateTargets is an option for tests whose webhooks or providers are on loopback.
func AllowPrivateTargets(c *app.Config) { c.AllowPrivateTargets = true }

// Must unwraps a result: Must(service.Do(…))(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		require.NoError(t, err)
		return value
	}
}

// RunJobs works every job that is due.
func (w *World) RunJobs() {
	w.T.Helper()
	jobtest.Run(w.T, w.Jobs)
}

// Inbox runs the jobs, and returns the mail to an address, the newest first.
func (w *World) Inbox(address string) (inbox []mail.Stored) {
	w.T.Helper()
	w.RunJobs()
	for _, m := range Must(mail.ReadDir(w.Config.Mail.Dir))(w.T) {
		if m.To == address {
			inbox = append(inbox, m)
		}
	}
	return inbox
}

// LastMail is the newest message of an Inbox, which must not be empty.
func (w *World) LastMail(address string) mail.Stored {
	w.T.Helper()
	inbox := w.Inbox(address)
	require.NotEmpty(w.T, inbox, "no mail to %s", address)
	return inbox[0]
}

// LastLink is where the button of the LastMail leads.
func (w *World) LastLink(address string) string {
	w.T.Helper()
	links := w.LastMail(address).Links()
	require.NotEmpty(w.T, links, "the mail to %s has no link", address)
	return links[0]
}

// LastToken is the token of the LastLink.
func (w *World) LastToken(address string) secret.Token {
	w.T.Helper()
	return TokenOf(w.T, w.LastLink(address))
}

// TokenOf reads the ?t= of a link.
func TokenOf(t testing.TB, link string) secret.Token {
	t.Helper()
	token := Must(url.Parse(link))(t).Query().Get("t")
	require.NotEmpty(t, token, "%s has no token", link)
	return secret.Token(token)
}

// Count runs SELECT count(*) FROM and the rest that is given.
func (w *World) Count(from string, args ...any) (n int) {
	w.T.Helper()
	require.NoError(w.T, w.DB.QueryRowContext(w.Ctx, "SELECT count(*) FROM "+from, args...).Scan(&n))
	return n
}

// Logs is everything logged so far, at every level.
func (w *World) Logs() string {
	w.logs.Lock()
	defer w.logs.Unlock()
	return w.logs.text.String()
}

type logBuffer struct {
	sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) showErrors(t testing.TB) {
	b.Lock()
	defer b.Unlock()
	for line := range bytes.Lines(b.text.Bytes()) {
		if bytes.Contains(line, []byte(`"level":"ERROR"`)) {
			t.Logf("%s", line)
		}
	}
}
