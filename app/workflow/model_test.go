package workflow_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/workflow"
)

// standing is the whole model of one person and one type. Days count from the start of the run.
type standing struct {
	held     bool
	lastDay  int
	pending  id.Request
	renewing bool // the pending request was made while they held it
	grants   int

	latest      id.Grant
	suspended   bool
	suspendedTo int // the last day of the suspension
}

type model struct {
	scene
	people    []account.Actor
	types     []grant.Type
	today     int
	standings [2][2]standing
	seen      map[string]int // how often each outcome came up
}

func (m *model) suspended(s standing) bool { return s.held && s.suspended && m.today <= s.suspendedTo }

func (m *model) active(s standing) bool { return s.held && m.today <= s.lastDay && !m.suspended(s) }

const never = 1_000_000

func (m *model) grant(s *standing, t grant.Type, made id.Grant) {
	*s = standing{held: true, grants: s.grants + 1, lastDay: m.today + cmp.Or(t.ValidForDays, never), latest: made}
}

// act suspends, reinstates, corrects or restores the latest grant.
func (m *model) act(random *rand.Rand, s *standing) {
	if s.latest == "" {
		return
	}
	why := grant.Act{Reason: "Sample", Quiet: true}
	switch random.IntN(5) {
	case 0, 1:
		in, days := grant.Suspension{Act: why}, []int{5, never}[random.IntN(2)]
		if days != never {
			in.Until = m.Day(days)
		}
		_, err := m.Grants.Suspend(m.Ctx, m.Admin, []id.Grant{s.latest}, in)
		if m.expect("suspend", err, m.active(*s), fault.KindConflict) {
			s.suspended, s.suspendedTo = true, m.today+days
		}
	case 2:
		_, err := m.Grants.Reinstate(m.Ctx, m.Admin, s.latest, why)
		if m.expect("reinstate", err, m.suspended(*s), fault.KindConflict) {
			s.suspended = false
		}
	case 3:
		days := []int{-1, 20}[random.IntN(2)]
		_, err := m.Grants.Correct(m.Ctx, m.Admin, s.latest, why, func(said *grant.Statement) {
			said.ObtainedOn, said.LastDay, said.Number = m.Day(-1), m.Day(days), fmt.Sprint(random.Int())
		})
		if m.expect("correct", err, s.held, fault.KindConflict) {
			s.lastDay = m.today + days
		}
	default:
		g, err := m.Grants.Restore(m.Ctx, m.Admin, s.latest, why)
		if m.expect("restore", err, !s.held, fault.KindConflict) {
			s.held, s.suspended, s.latest = true, false, g.ID
			s.grants++
			if m.active(*s) && !s.renewing {
				s.pending = ""
			}
		}
	}
}

// expect holds an outcome against the model: a success if allowed, and otherwise a refusal of that kind.
func (m *model) expect(action string, err error, allowed bool, refusal fault.Kind) bool {
	m.seen[fmt.Sprint(action, " ", allowed)]++
	if allowed {
		require.NoError(m.T, err, action)
	} else {
		require.True(m.T, fault.Is(err, refusal), "%s: want %s, got %v", action, refusal, err)
	}
	return allowed
}

func (m *model) step(random *rand.Rand) {
	p, k := random.IntN(2), random.IntN(3)/2 // mostly the type that expires
	who, kind, s := m.people[p], m.types[k], &m.standings[p][k]
	switch random.IntN(12) {
	case 0, 1:
		action := map[bool]string{true: "renew", false: "request"}[m.active(*s)]
		r, err := m.Reviews.Ask(m.Ctx, who, review.Asking{Type: kind.Value})
		if m.expect(action, err, s.pending == "" && !m.suspended(*s) && (!m.active(*s) || s.lastDay-m.today <= 30), fault.KindConflict) {
			s.pending, s.renewing = r.ID, m.active(*s)
		}
	case 2:
		verdict := []review.Status{review.Approved, review.Approved, review.Denied}[random.IntN(3)]
		r, err := m.Reviews.Decide(m.Ctx, m.Admin, cmp.Or(s.pending, id.New[id.Request]()), review.Decision{Status: verdict})
		if s.pending != "" && verdict == review.Approved && m.suspended(*s) {
			apptest.RequireFault(m.T, err, fault.KindConflict)
			break
		}
		if m.expect("decide", err, s.pending != "", fault.KindNotFound) && verdict == review.Approved {
			m.grant(s, kind, r.GrantID)
		}
		s.pending = ""
	case 3:
		g, _, err := m.Reviews.Grant(m.Ctx, m.Admin, who.Person, kind.Value, review.Giving{})
		if m.expect("grant", err, !m.suspended(*s), fault.KindConflict) && (!m.active(*s) || s.pending != "") {
			m.grant(s, kind, g.ID)
		}
	case 4:
		current := m.active(*s) || m.suspended(*s)
		if !current && s.held { // RevokeHeld would look for an earlier grant that outlasts this one
			break
		}
		_, err := m.Grants.RevokeHeld(m.Ctx, m.Admin, who.Person, kind.Value, grant.Act{})
		if m.expect("revoke", err, current, fault.KindNotFound) {
			s.held = false
		}
	case 6, 7, 8, 9:
		m.act(random, s)
	case 5:
		days := []int{1, 9, 10, 10, 11, 30}[random.IntN(6)]
		m.today += days
		m.Time.Advance(time.Duration(days) * 24 * time.Hour)
		if random.IntN(2) == 0 { // with or without the job
			require.NoError(m.T, m.Grants.SweepExpiry(m.Ctx))
		}
	default:
		needs := [][]grant.Type{m.types[:1], m.types[1:], m.types}[random.IntN(3)]
		qualified := !slices.ContainsFunc(needs, func(t grant.Type) bool {
			return !m.active(m.standings[p][slices.IndexFunc(m.types, func(u grant.Type) bool { return u.ID == t.ID })])
		})
		w := m.propose(needs)
		inFeed := slices.ContainsFunc(m.feed(who).Items, func(listed workflow.Workflow) bool { return listed.ID == w.ID })
		require.Equal(m.T, qualified, inFeed)
		m.expect("claim", m.claim(who, w, 0), qualified, fault.KindForbidden)
	}
	m.compare(p)
}

func (m *model) compare(p int) {
	history := apptest.Must(m.Grants.History(m.Ctx, m.Admin, m.people[p].Person))(m.T)
	for k, got := range apptest.Must(m.Reviews.Catalogue(m.Ctx, m.people[p]))(m.T) {
		want := m.standings[p][k]
		require.Equal(m.T, m.active(want), got.Held != nil)
		require.Equal(m.T, m.suspended(want), got.Suspended != nil)
		require.Equal(m.T, want.pending != "", got.Pending != nil)
		require.Len(m.T, slices.DeleteFunc(slices.Clone(history), func(g grant.Grant) bool { return g.TypeID != got.Type.ID }), want.grants)
	}
}

func TestRandomHistoriesAgreeWithASimpleModel(t *testing.T) {
	t.Parallel()
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := newScene(t)
			s.Time.Set(time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC))
			m := &model{
				scene: s, types: []grant.Type{s.aid, s.tools}, seen: map[string]int{},
				people: []account.Actor{s.Person("ada", account.Improver), s.Person("ben", account.Improver)},
			}
			random := rand.New(rand.NewPCG(seed, 3))
			for range 350 {
				m.step(random)
			}
			require.Len(t, m.seen, 20, "each action must have been both allowed and refused: %v", m.seen)
		})
	}
}
