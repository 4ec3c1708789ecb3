package mail_test

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestWithoutAServerMailBecomesPrivateFiles(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "mail")
	f := setUp(t, mail.Config{Dir: dir})
	require.False(t, f.UsesSMTP())
	none, err := mail.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, none)

	f.send(invitation("ada"), invitation("bea"))
	require.Equal(t, 2, f.count("content IS NOT NULL AND position('s3cret' IN content) = 0 AND position('@example' IN content) = 0"))
	jobtest.Run(t, f.queue)
	require.Equal(t, 2, f.count("state = 'sent' AND content IS NULL"))

	stored, err := mail.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, stored, 2)
	newest := stored[0]
	require.Equal(t, "bea@example.org", newest.To)
	require.Equal(t, "Zoë Ångström", newest.ToName)
	require.Equal(t, "Example Trust", newest.FromName)
	require.Equal(t, []string{link}, newest.Links())
	require.Contains(t, newest.HTML, `href="`+link+`"`)
	for _, path := range []string{dir, filepath.Join(dir, newest.Name)} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		require.Zero(t, info.Mode().Perm()&0o077)
	}
	for _, name := range []string{"../mail/" + newest.Name, "", "none.eml", "a\x00.eml"} {
		_, err = mail.ReadFile(dir, name)
		require.ErrorIs(t, err, fs.ErrNotExist)
	}
}

func TestMessagesAndTheirJobsCommitTogether(t *testing.T) {
	t.Parallel()
	f := setUp(t, mail.Config{Dir: t.TempDir()})
	restore := dbtest.FailInserts(t, f.db, "river_job")
	require.ErrorContains(t, f.trySend(invitation("ada")), "river_job")
	restore()
	require.True(t, fault.Is(f.trySend(invitation("ada"), invitation("bea\r\nRCPT TO:<x")), fault.KindInvalid))
	require.NoError(t, f.trySend())
	require.Zero(t, f.count("true"))
}

func TestCancelledAndErasedMessagesAreNotSent(t *testing.T) {
	t.Parallel()
	f := setUp(t, mail.Config{Dir: t.TempDir()})
	messages := bulk(3)
	messages[1].Person = id.New[id.Person]()
	f.send(messages...)
	require.NoError(t, f.do(func(ctx context.Context, tx bun.Tx) error {
		return errors.Join(f.Cancel(ctx, tx, topic, "p0"), f.Cancel(ctx, tx, "other", "p2"), f.Erase(ctx, tx, messages[1].Person))
	}))
	jobtest.Run(t, f.queue)
	require.Equal(t, []mail.Outcome{{Org: org, Ref: "p2", State: mail.Sent, Attempts: 1}}, f.outcomes())
}

func TestUnrecordedMessagesAreFewAndRepeatedAlike(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	f := setUp(t, server.Config())
	failure := errors.New("the commit never happened")
	f.OnOutcome(topic, func(context.Context, bun.Tx, []mail.Outcome) error { return failure })
	f.send(bulk(50)...)
	require.ErrorIs(t, f.queue.Drain(t.Context()), failure)
	early := len(server.Messages())
	require.LessOrEqual(t, early, 32)
	require.Equal(t, 50, f.count("state = 'queued'"))

	failure = nil
	jobtest.RunScheduled(t, f.queue)
	all := server.Messages()
	require.Len(t, all, early+50)
	require.NotEmpty(t, all[0].Read(t).MessageID)
	require.Equal(t, all[0].Read(t), all[early].Read(t))
}

func TestBadSettingsGetOneSentenceWithoutThePassword(t *testing.T) {
	t.Parallel()
	for want, config := range map[string]mail.Config{
		"is malformed":      {SMTPURL: "http://u:hunter2@127.0.0.1"},
		"percent-encoded":   {SMTPURL: "smtp://u:hunter2/%@127.0.0.1"},
		"only the option":   {SMTPURL: "smtp://u:hunter2@127.0.0.1?tls=maybe"},
		"always uses TLS":   {SMTPURL: "smtps://u:hunter2@127.0.0.1?tls=none"},
		"from 1 to 65535":   {SMTPURL: "smtp://u:hunter2@127.0.0.1:99999"},
		"is not an address": {Dir: "mail", From: "laurel"},
		"the mail rate":     {Dir: "mail", Rate: -1},
		"or a folder":       {},
	} {
		_, err := mail.New(nil, nil, master, clock.System{}, slog.Default(), config)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "hunter2")
	}
}
