package batch_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
)

func usage(b *testing.B) (cpu time.Duration, peakMiB float64) {
	var u syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &u))
	return time.Duration(u.Utime.Nano() + u.Stime.Nano()), float64(u.Maxrss) / 1024
}

// BenchmarkCheckAndMint goes from a file to queued mail, with the two workers that a server has. Run it with -benchtime 1x.
func BenchmarkCheckAndMint(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				o, file := newOffice(b), register(rows)
				before, _ := usage(b)
				b.StartTimer()
				start := time.Now()
				draft := o.checked(file, nil)
				b.ReportMetric(time.Since(start).Seconds(), "check-s")
				require.NoError(b, o.send(draft))
				for _, err := range apptest.Race(2, func(int) (err error) {
					for more := true; more && err == nil; {
						more, err = o.Batches.Step(o.Ctx, draft.Org, draft.ID)
					}
					return err
				}) {
					require.NoError(b, err)
				}
				after, peak := usage(b)
				b.ReportMetric((after - before).Seconds(), "own-cpu-s")
				b.ReportMetric(peak, "peak-MiB")
				require.Equal(b, rows, o.Count("mail_messages WHERE topic = 'invitation'"))
			}
		})
	}
}
