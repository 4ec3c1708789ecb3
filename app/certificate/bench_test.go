package certificate_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
)

func (s *school) class(size int) (grants []id.Grant) {
	for n := range size {
		grants = append(grants, s.Grant(s.Person(fmt.Sprint("pupil", n)), s.kind, claims).ID)
	}
	return grants
}

// BenchmarkCertificate is each holder's first download: it reads the grant, stores the page and draws the PDF.
func BenchmarkCertificate(b *testing.B) {
	for _, layout := range grant.Layouts {
		b.Run(string(layout), func(b *testing.B) {
			s, size := newSchool(b), 0
			s.design(func(d *grant.CertificateDesign) { d.Layout = layout })
			grants := s.class(b.N)
			b.ResetTimer()
			for _, g := range grants {
				size = max(size, len(apptest.Must(s.try(g))(b).Content))
			}
			b.ReportMetric(float64(size)/1024, "KiB")
		})
	}
}

// gauge throws a file away, and notes the most heap that was in use while it came.
type gauge struct{ written, sampledAt, peak uint64 }

func (g *gauge) Write(p []byte) (int, error) {
	g.written += uint64(len(p))
	if g.written-g.sampledAt > 1<<18 {
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		g.sampledAt, g.peak = g.written, max(g.peak, memory.HeapInuse)
	}
	return len(p), nil
}

func BenchmarkZIP(b *testing.B) {
	for _, size := range []int{100, 1000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			s, out := newSchool(b), gauge{}
			grants := s.class(size)
			for b.Loop() {
				require.NoError(b, apptest.Must(s.Certificates.Archive(s.Ctx, s.Admin, s.kind, grants, 0))(b).Write(s.Ctx, &out))
			}
			b.ReportMetric(float64(out.peak)/(1<<20), "heap-MiB")
			b.ReportMetric(float64(out.written)/float64(b.N)/(1<<20), "file-MiB")
		})
	}
}
