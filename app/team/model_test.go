package team_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/team"
)

// card is all that the model knows of one person and one type: their latest grant, and whether they have asked.
type card struct {
	grant              id.Grant
	lastDay            calendar.Day
	suspended, revoked bool
	suspendedUntil     calendar.Day
	request            id.Request
}

func (c *card) isSuspended(on calendar.Day) bool {
	return c.suspended && (c.suspendedUntil == "" || on <= c.suspendedUntil)
}

func (c *card) state(on calendar.Day, within int) team.State {
	inDate := c.grant != "" && !c.revoked && (c.lastDay == "" || on <= c.lastDay)
	switch {
	case c.isSuspended(on):
		return team.Suspended
	case inDate && c.lastDay != "" && c.lastDay <= on.AddDays(within):
		return team.Expiring
	case inDate:
		return team.Valid
	case c.request != "":
		return team.Pending
	case c.revoked:
		return team.Revoked
	case c.grant != "":
		return team.Expired
	}
	return team.Missing
}

type worker struct {
	account.Actor
	disabled bool
	cards    map[id.Type]*card
	teams    map[id.Team]bool
}

// model is an organisation beside a plain account of it.
type model struct {
	depot
	random   *rand.Rand
	types    []grant.Type
	teams    []id.Team
	requires map[id.Team][]id.Type
	workers  []*worker
	seen     map[team.State]bool
}

func newModel(t *testing.T, seed uint64) *model {
	m := &model{depot: newDepot(t), random: rand.New(rand.NewPCG(seed, 0)), requires: map[id.Team][]id.Type{}, seen: map[team.State]bool{}}
	for n := range 3 {
		m.types = append(m.types, m.Type(fmt.Sprint("type_", n)))
		m.teams = append(m.teams, m.team(fmt.Sprint("Team ", n), nil).ID)
	}
	m.workers = []*worker{{Actor: m.Admin}}
	for _, name := range []string{"ben", "cy", "di", "ed"} {
		m.workers = append(m.workers, &worker{Actor: m.Person(name, account.Improver)})
	}
	for _, w := range m.workers {
		w.cards, w.teams = map[id.Type]*card{}, map[id.Team]bool{}
		for _, kind := range m.types {
			w.cards[kind.ID] = &card{}
		}
	}
	return m
}

func pick[T any](m *model, among ...T) T { return among[m.random.IntN(len(among))] }

// act does one thing to the organisation, and the same to the model.
func (m *model) act() {
	w, kind, crew := pick(m, m.workers[1:]...), pick(m, m.types...), pick(m, m.teams...)
	switch m.random.IntN(16) {
	case 0:
		m.Time.Advance(time.Duration(pick(m, 1, 9, 30)) * day)
	case 1:
		require.NoError(m.T, m.Grants.SweepExpiry(m.Ctx))
	case 2, 3:
		change := m.Teams.Add
		if w.teams[crew] {
			change = m.Teams.Drop
		}
		apptest.Must(change(m.Ctx, m.Admin, crew, team.Member, idsOf(w.Actor)))(m.T)
		w.teams[crew] = !w.teams[crew]
	case 4:
		m.requires[crew] = []id.Type{kind.ID, pick(m, m.types...).ID}[:m.random.IntN(3)]
		apptest.Must(m.Teams.Save(m.Ctx, m.Admin, crew, team.Input{Required: m.requires[crew]}))(m.T)
	case 5:
		w.disabled = m.random.IntN(3) == 0
		require.NoError(m.T, m.Accounts.SetDisabled(m.Ctx, m.Admin, w.Person, w.disabled))
	default:
		if !w.disabled {
			m.actOnCard(w, kind, w.cards[kind.ID])
		}
	}
}

func (m *model) actOnCard(w *worker, kind grant.Type, c *card) {
	state := c.state(m.Day(0), 0)
	switch choice := m.random.IntN(4); {
	case c.request != "":
		apptest.Must(m.Reviews.Decide(m.Ctx, m.Admin, c.request, review.Decision{Status: review.Denied, Comment: "Sample"}))(m.T)
		c.request = ""
	case choice == 0 && (state.Counts() || state == team.Suspended):
		m.Revoke(c.grant)
		c.revoked, c.suspended = true, false
	case state == team.Suspended:
		if choice == 1 {
			m.Reinstate(c.grant)
			c.suspended = false
		}
	case choice == 1 && state.Counts():
		c.suspended, c.suspendedUntil = true, pick(m, "", m.Day(5))
		apptest.Must(m.Grants.Suspend(m.Ctx, m.Admin, []id.Grant{c.grant}, grant.Suspension{Act: grant.Act{Reason: "Sample"}, Until: c.suspendedUntil}))(m.T)
	case choice == 0:
		c.request = m.Ask(w.Actor, kind).ID
	case !state.Counts() || c.lastDay != "":
		lastDay := pick(m, "", m.Day(0), m.Day(10), m.Day(30), m.Day(31), m.Day(200))
		if state.Counts() && lastDay <= c.lastDay { // that would be no renewal
			return
		}
		*c = card{grant: m.GrantWith(w.Actor, kind, grant.Facts{LastDay: lastDay}).ID, lastDay: lastDay}
	}
}

func (m *model) required(w *worker, kind id.Type) bool {
	return slices.ContainsFunc(m.teams, func(t id.Team) bool { return w.teams[t] && slices.Contains(m.requires[t], kind) })
}

func (m *model) ready(w *worker, on calendar.Day) bool {
	return !w.disabled && !slices.ContainsFunc(m.types, func(t grant.Type) bool { return m.required(w, t.ID) && !w.cards[t.ID].state(on, 0).Counts() })
}

// shown says whether a query's page has a worker.
func (m *model) shown(w *worker, q team.Query) bool {
	switch {
	case q.Team != "" && !w.teams[q.Team]:
		return false
	case q.Show == "":
		return true
	case q.Show == team.ShowReady || q.Show == team.ShowNotReady:
		return m.ready(w, q.AsOf) == (q.Show == team.ShowReady)
	}
	return slices.ContainsFunc(m.types, func(t grant.Type) bool {
		state, wanted := w.cards[t.ID].state(q.AsOf, *q.WithinDays), q.Type != "" || m.required(w, t.ID)
		switch {
		case q.Type != "" && q.Type != t.Value:
			return false
		case q.Show == team.ShowLacking:
			return wanted && !state.Counts()
		}
		return team.Show(state) == q.Show && (wanted || state != team.Missing)
	})
}

var shows = []team.Show{"", team.ShowReady, team.ShowNotReady, team.ShowLacking, "valid", "expiring", "expired", "suspended", "revoked", "pending", "missing"}

func (m *model) compareMatrix() {
	q := team.Query{
		Team: pick(m, "", pick(m, m.teams...)), Type: pick(m, "", pick(m, m.types...).Value),
		AsOf: m.Day(pick(m, 0, 0, 1, 6, 31)), WithinDays: new(pick(m, 0, 10, 30)),
	}
	for _, q.Show = range shows {
		_, rows := m.read(m.Admin, q)
		want := slices.DeleteFunc(slices.Clone(m.workers), func(w *worker) bool { return !m.shown(w, q) })
		require.Equal(m.T, slice.Map(want, func(w *worker) string { return w.Name }), names(rows), "%+v", q)
		for n, w := range want {
			require.Equal(m.T, m.ready(w, q.AsOf), rows[n].Ready)
			for _, kind := range m.types {
				c, cell := w.cards[kind.ID], rows[n].Cell(kind.ID)
				require.Equal(m.T, c.state(q.AsOf, *q.WithinDays), cell.State, "%s, %s, %+v, %+v", w.Name, kind.Value, *c, q)
				require.Equal(m.T, m.required(w, kind.ID), cell.Required)
				require.Equal(m.T, []string{string(c.grant), string(c.lastDay)}, []string{string(cell.Grant), string(cell.LastDay)}, "%s", cell.State)
				m.seen[cell.State] = true
			}
		}
	}
}

func (m *model) compareTally() {
	want := team.Tally{Teams: map[id.Team]team.Count{}}
	for _, w := range m.workers {
		plus := func(c team.Count) team.Count {
			if m.ready(w, m.Day(0)) {
				c.Ready++
			}
			c.People++
			return c
		}
		in := slices.DeleteFunc(slices.Clone(m.teams), func(t id.Team) bool { return !w.teams[t] })
		for _, t := range in {
			want.Teams[t] = plus(want.Teams[t])
		}
		if len(in) > 0 {
			want.Everyone = plus(want.Everyone)
		}
	}
	require.Equal(m.T, want, apptest.Must(m.Teams.Tally(m.Ctx, m.Admin))(m.T))
}

func TestTheMatrixAgreesWithASimpleModel(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := newModel(t, seed)
			for range 25 {
				for range 8 {
					m.act()
				}
				m.compareMatrix()
				m.compareTally()
			}
			require.Len(t, m.seen, 7, "the run must meet every state")
		})
	}
}
