package platform

import (
	"log/slog"
	"time"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// Deps is embedded by each service.
type Deps struct {
	DB       *db.DB
	Clock    clock.Clock
	Master   *secret.Master
	Jobs     *job.Queue
	Events   *event.Log
	Mail     *mail.Outbox
	Throttle *throttle.Counter
	Site     Site
	Log      *slog.Logger

	// Language is the one in which pages and mail are written.
	Language *message.Language

	// AllowPrivateTargets lets webhooks and providers be on loopback or private addresses.
	AllowPrivateTargets bool
}

// Now is the time by the service's clock.
func (d Deps) Now() time.Time { return d.Clock.Now() }
