//go:build linux

package faults

import (
	"encoding/base64"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func recipients(group string, count int) string {
	var file strings.Builder
	file.WriteString("email\n")
	for n := range count {
		file.WriteString(address(group, n) + "\n")
	}
	return file.String()
}

func (p *process) runBatch(file string) answer {
	return p.post("/api/v1/batch-invite/run",
		`{"emailSubject":"Spring course","credentialConfigurationId":"first_aid","csvBase64":"`+base64.StdEncoding.EncodeToString([]byte(file))+`"}`,
		append(bearer(p.token), "Expect", "100-continue")...)
}

// Each kill has a batch of its own, so that one wait for the rescue of crashed jobs serves them all.
func TestKillsDuringBatchesGiveEveryoneExactlyOneLink(t *testing.T) {
	t.Parallel()
	p, random := serve(t, dbtest.URL(t)), dice(t)
	const small, large = 40, 520 // a transaction mints 500
	for _, group := range []string{"first", "second"} {
		var fuse atomic.Int64 // messages until the kill
		fuse.Store(1 + random.Int64N(small))
		p.onMail.Store(new(func(to string) {
			if strings.HasPrefix(to, group) && fuse.Add(-1) == 0 {
				p.kill()
			}
		}))
		require.Contains(t, []int{200, 0}, p.runBatch(recipients(group, small)).status)
		p.restart()
	}

	// The lock holds the last kill within the minting, however fast the machine.
	require.Equal(t, 2, p.count("batches"))
	lock := apptest.Must(p.database().BeginTx(t.Context(), nil))(t)
	apptest.Must(lock.Exec("LOCK " + []string{"offers", "invitations"}[random.IntN(2)] + " IN SHARE MODE"))(t)
	answered := make(chan answer, 1)
	go func() { answered <- p.runBatch(recipients("third", large)) }()
	await(t, "the batch to start", func() bool { return p.count("batches") == 3 })
	time.Sleep(time.Duration(random.Int64N(int64(4 * pause))))
	p.kill()
	require.Zero(t, (<-answered).status)
	require.NoError(t, lock.Rollback())
	require.Positive(t, p.count("batch_slices"))
	p.restart()

	restarted := time.Now()
	await(t, "the batches to finish", func() bool { return p.count("batches WHERE state = 'COMPLETED'") == 3 })
	t.Logf("the batches finished %s after the last restart", time.Since(restarted).Round(time.Second))
	links := p.links()
	require.Len(t, links, 2*small+large)
	require.Equal(t, len(links), p.count("invitations"))
	require.Equal(t, len(links), p.count("offers"))
	for _, group := range []string{"first", "second", "third"} {
		apptest.Must(p.wallet().claim(links[address(group, random.IntN(small))]))(t)
	}
	t.Logf("%d messages went twice", len(p.smtp.Messages())-len(links))
}
