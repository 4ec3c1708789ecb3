// Package metrics serves Prometheus metrics. No label holds a path, an organisation or a person.
package metrics

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/laurel-portal/laurel/app"
)

// Metrics are those of one process.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
}

// New registers the collectors.
func New(a *app.App) *Metrics {
	m := &Metrics{prometheus.NewRegistry(), prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name: "laurel_http_request_duration_seconds", Help: "Time taken to answer, by route.",
		Buckets: []float64{.005, .02, .1, .3, 1, 5},
	}, []string{"method", "route", "status"})}
	m.registry.MustRegister(m.requests, backlog{a}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collectors.NewDBStatsCollector(a.DB.DB.DB, "laurel"))
	return m
}

// Observe counts one request.
func (m *Metrics) Observe(method, route string, status int, took time.Duration) {
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Observe(took.Seconds())
}

// Handler serves /metrics.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	return mux
}

// backlog asks the database at each scrape, and so speaks for every process that shares it.
type backlog struct{ *app.App }

var (
	databaseUp  = prometheus.NewDesc("laurel_database_up", "Whether the database answered this scrape.", nil, nil)
	mailWaiting = prometheus.NewDesc("laurel_mail_waiting", "Messages that have yet to be sent.", nil, nil)
	jobs        = prometheus.NewDesc("laurel_jobs", "Unfinished background jobs.", []string{"kind", "state"}, nil)
)

const scrapeTimeout = 5 * time.Second

func (backlog) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- databaseUp
	descriptions <- mailWaiting
	descriptions <- jobs
}

func (b backlog) Collect(metrics chan<- prometheus.Metric) {
	gauge := func(d *prometheus.Desc, n int, labels ...string) {
		metrics <- prometheus.MustNewConstMetric(d, prometheus.GaugeValue, float64(n), labels...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
	defer cancel()
	waiting, mailErr := b.Mail.Waiting(ctx)
	summaries, jobErr := b.Jobs.Summaries(ctx)
	if mailErr != nil || jobErr != nil {
		gauge(databaseUp, 0)
		return
	}
	gauge(databaseUp, 1)
	gauge(mailWaiting, waiting)
	for _, s := range summaries {
		for state, n := range map[string]int{"waiting": s.Waiting, "running": s.Running, "retrying": s.Retrying, "given_up": s.GivenUp} {
			gauge(jobs, n, s.Kind, state)
		}
	}
}
