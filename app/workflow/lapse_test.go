package workflow_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/mail"
)

func TestAProposerIsMailedWhenSomeoneOnAStepLosesItsCredential(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(scene, grant.Grant){
		"revoked":   func(s scene, g grant.Grant) { s.Revoke(g.ID) },
		"suspended": func(s scene, g grant.Grant) { s.Suspend(g.ID) },
		"corrected": func(s scene, g grant.Grant) {
			s.Correct(g.ID, func(said *grant.Statement) { said.ObtainedOn, said.LastDay = s.Day(-2), s.Day(-1) })
		},
		"expired": func(s scene, g grant.Grant) {
			s.Time.Set(g.ExpiresAt)
			require.NoError(s.T, s.Grants.SweepExpiry(s.Ctx))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			ada := s.Person("ada", account.Improver)
			first, unneeded := s.Grant(ada, s.aid, nil), s.Grant(ada, s.tools, nil)
			w := s.propose([]grant.Type{s.aid})
			require.NoError(t, s.claim(ada, w, 0))
			warnings := func() int {
				return len(slices.DeleteFunc(s.Inbox(w.Proposer.Email), func(m mail.Stored) bool { return !strings.Contains(m.Subject, "Ada Sample no longer holds") }))
			}
			renewal := s.GrantWith(ada, s.aid, grant.Facts{LastDay: s.Day(3)})
			s.Revoke(first.ID)
			s.Revoke(unneeded.ID)
			require.Zero(t, warnings())

			lose(s, renewal)
			require.Equal(t, 1, warnings())
			require.Equal(t, 1, s.Count("workflow_steps WHERE assignee_id = ?", ada.Person), "the claim stays")
		})
	}
}
