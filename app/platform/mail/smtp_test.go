package mail_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
)

func TestMailReachesTheServerOverOneConnection(t *testing.T) {
	t.Parallel()
	for name, options := range map[string]smtptest.Options{
		"unencrypted":        {},
		"STARTTLS":           {Encryption: smtptest.StartTLS},
		"STARTTLS with auth": {Encryption: smtptest.StartTLS, User: "me@example.org", Password: "p@ss/w:rd"},
		"implicit TLS":       {Encryption: smtptest.ImplicitTLS, User: "me", Password: "secret"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := smtptest.Start(t, options)
			f := setUp(t, server.Config())
			require.True(t, f.UsesSMTP())
			abroad := invitation("bea")
			abroad.To = "bea@bücher.example.org"
			f.send(invitation("ada"), abroad)
			jobtest.Run(t, f.queue)

			got := server.Messages()
			require.Len(t, got, 2, f.log.String())
			require.Equal(t, "laurel@example.org", got[0].From)
			require.Equal(t, "bea@xn--bcher-kva.example.org", got[1].To)
			require.Equal(t, options.Encryption != smtptest.None, got[0].Encrypted)
			require.Equal(t, []string{link}, got[0].Read(t).Links())
			require.Equal(t, 1, server.Connections())
		})
	}
}

func TestMailWaitsWhenTheServerCannotBeTrustedOrEntered(t *testing.T) {
	t.Parallel()
	for want, c := range map[string]struct {
		options smtptest.Options
		spoil   func(*mail.Config)
	}{
		"does not offer STARTTLS": {smtptest.Options{}, func(c *mail.Config) { c.SMTPURL = strings.TrimSuffix(c.SMTPURL, "?tls=none") }},
		"certificate":             {smtptest.Options{Encryption: smtptest.StartTLS}, func(c *mail.Config) { c.RootCAs = nil }},
		"signing in failed": {
			smtptest.Options{User: "me", Password: "right"},
			func(c *mail.Config) { c.SMTPURL = strings.Replace(c.SMTPURL, "right", "hunter2", 1) },
		},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			server := smtptest.Start(t, c.options)
			config := server.Config()
			c.spoil(&config)
			f := setUp(t, config)
			f.send(invitation("ada"))
			jobtest.Run(t, f.queue)
			require.Empty(t, server.Messages())
			require.Equal(t, mail.Deferred, f.outcomes()[0].State)
			require.Contains(t, f.log.String(), want)
			require.NotContains(t, f.log.String(), "hunter2")
		})
	}
}

func TestOnlyTemporaryRefusalsAreRetried(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	server.Refuse("p0@example.org", 550, "5.1.1 <p0@example.org> is unknown")
	server.Refuse("p1@example.org", 451, "4.7.1 greylisted")
	server.Refuse("p2@example.org", 550, "5.7.1 blocked for "+link)
	f := setUp(t, server.Config())
	f.send(bulk(4)...)
	jobtest.Run(t, f.queue)
	server.Accept("p1@example.org")
	jobtest.RunScheduled(t, f.queue)

	require.Equal(t, []mail.Outcome{
		{Org: org, Ref: "p0", State: mail.Rejected, RecipientInvalid: true, Reason: "550 5.1.1 <…> is unknown", Attempts: 1},
		{Org: org, Ref: "p1", State: mail.Deferred, Reason: "451 4.7.1 greylisted", Attempts: 1},
		{Org: org, Ref: "p2", State: mail.Rejected, Reason: "550 5.7.1 blocked for …", Attempts: 1},
		{Org: org, Ref: "p3", State: mail.Sent, Attempts: 1},
		{Org: org, Ref: "p1", State: mail.Sent, Attempts: 2},
	}, f.outcomes())
	require.Equal(t, 1, server.Connections())
	require.Zero(t, f.count("content IS NOT NULL"))
	require.NotContains(t, f.log.String(), "s3cret")
}

func TestEverythingIsSentOnceAfterAnOutage(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	f := setUp(t, server.Config())
	server.Down()
	f.send(bulk(20)...)
	jobtest.Run(t, f.queue)
	require.Equal(t, 20, f.count("state = 'deferred'"))
	require.Equal(t, 1, server.Connections(), "one failure stands for the whole chunk")

	server.Up()
	jobtest.RunScheduled(t, f.queue)
	require.Len(t, server.Messages(), 20)

	// An idle connection that the server has dropped costs no attempt.
	server.Down()
	server.Up()
	f.send(invitation("ada"))
	jobtest.Run(t, f.queue)
	require.Equal(t, 1, f.count("ref = 'ada' AND state = 'sent' AND attempts = 1"))
}

func TestMailIsGivenUpAfterThreeDays(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	f := setUp(t, server.Config())
	server.Down()
	f.send(invitation("ada"))
	f.clock.Advance(71 * time.Hour)
	jobtest.Run(t, f.queue)
	f.clock.Advance(time.Hour)
	jobtest.RunScheduled(t, f.queue)
	jobtest.RunScheduled(t, f.queue)

	outcomes := f.outcomes()
	require.Len(t, outcomes, 2)
	require.Equal(t, []mail.State{mail.Deferred, mail.Abandoned}, []mail.State{outcomes[0].State, outcomes[1].State})
	require.Zero(t, f.count("content IS NOT NULL"))
}
