package demo

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Slug is the sample organisation's.
const Slug = "riverside"

// Persona is a sample person whom the sign-in page offers.
type Persona struct {
	Role        message.Key
	Name, Email string
	Does        message.Key // a sentence about Name
}

// Personas lists one for each role, in the order worth trying them.
var Personas = []Persona{
	{"Improver", "Amara Okafor", "amara@example.org", "%s requests credentials and takes on work."},
	{"Issuer", "Ines Duarte", "ines@example.org", "%s reviews requests, grants and revokes."},
	{"Admin", "Morgan Hale", "morgan@example.org", "%s manages types, people and settings, and is the operator."},
	{"Proposer", "Pavel Novák", "pavel@example.org", "%s builds workflows that need credentials."},
	{"Auditor", "Audrey Lin", "audrey@example.org", "%s reads everything and changes nothing."},
	{"Checker", "Casey Ward", "casey@example.org", "%s stands at the gate and scans people’s cards."},
}

// story collects what happened when, so that features can each add their part and it still plays in order.
type story struct {
	*app.App
	ctx   context.Context
	org   account.Org
	cast  map[string]account.Actor // by the part of the email before the @
	steps []step
}

type step struct {
	daysAgo float64
	play    func()
}

// at schedules a part of the story.
func (s *story) at(daysAgo float64, play func()) { s.steps = append(s.steps, step{daysAgo, play}) }

// failure carries an error out of the story, which reads better without a check on every line.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// Seed fills an installation that does not have the sample organisation yet, and in any case answers that organisation's webhook.
// The app's clock must be c, and its jobs not started.
func Seed(ctx context.Context, a *app.App, c *clock.Shifted) (err error) {
	receiver := &rota{}
	a.Webhooks.AnswerLocally(rotaHost, receiver)
	_, err = a.Accounts.OrgBySlug(ctx, Slug)
	if err == nil {
		return nil // it was seeded at an earlier start
	}
	if !fault.Is(err, fault.KindNotFound) {
		return err
	}
	defer func() {
		c.Reset()
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = fmt.Errorf("cannot make the sample data: %w", cause.error)
		default:
			panic(cause)
		}
	}()
	ctx = context.WithoutCancel(ctx) // half a story would pass for the whole at the next start
	s := &story{App: a, ctx: ctx, cast: map[string]account.Actor{}}
	s.founding()
	s.secondFactor()
	s.requests()
	s.standing()
	s.workflows()
	s.offers()
	s.invitations()
	s.batches()
	s.register()
	s.proof()
	s.cards()
	s.access()
	s.webhooks(receiver)
	slices.SortStableFunc(s.steps, func(a, b step) int { return cmp.Compare(b.daysAgo, a.daysAgo) })
	start := time.Now()
	for _, next := range s.steps {
		c.Set(start.Add(-time.Duration(next.daysAgo * float64(24*time.Hour))))
		next.play()
		check(a.Jobs.Drain(ctx))
	}
	c.Reset()
	check(a.Grants.SweepExpiry(ctx))
	return a.Jobs.Drain(ctx)
}
