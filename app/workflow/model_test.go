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
	held    bool
	lastDay int
	pending id.Request
	grants  int
}

type model struct {
	scene
	people    []account.Actor
	types     []grant.Type
	today     int
	standings [2][2]standing
	seen      map[string]int // how often each outcome came up
}

func (m *model) active(s standing) bool { return s.held && m.today <= s.lastDay }

func (m *model) grant(s *standing, t grant.Type) {
	s.held, s.pending, s.grants, s.lastDay = true, "", s.grants+1, m.today+cmp.Or(t.ValidForDays, 1_000_000)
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
	switch random.IntN(8) {
	case 0, 1:
		action := map[bool]string{true: "renew", false: "request"}[m.active(*s)]
		r, err := m.Reviews.Ask(m.Ctx, who, review.Asking{Type: kind.Value})
		if m.expect(action, err, s.pending == "" && (!m.active(*s) || s.lastDay-m.today <= 30), fault.KindConflict) {
			s.pending = r.ID
		}
	case 2:
		verdict := []review.Status{review.Approved, review.Approved, review.Denied}[random.IntN(3)]
		_, err := m.Reviews.Decide(m.Ctx, m.Admin, cmp.Or(s.pending, id.New[id.Request]()), review.Decision{Status: verdict})
		if m.expect("decide", err, s.pending != "", fault.KindNotFound) && verdict == review.Approved {
			m.grant(s, kind)
		}
		s.pending = ""
	case 3:
		m.Grant(who, kind, nil)
		if !m.active(*s) || s.pending != "" {
			m.grant(s, kind)
		}
	case 4:
		_, err := m.Grants.RevokeHeld(m.Ctx, m.Admin, who.Person, kind.Value, "")
		if m.expect("revoke", err, m.active(*s), fault.KindNotFound) {
			s.held = false
		}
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
			for range 200 {
				m.step(random)
			}
			require.Len(t, m.seen, 10, "each action must have been both allowed and refused: %v", m.seen)
		})
	}
}
