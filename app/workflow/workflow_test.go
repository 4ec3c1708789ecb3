package workflow_test

import (
	"fmt"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/db"
)

type scene struct {
	*apptest.Org
	aid, tools grant.Type
	pavel      account.Actor
}

func newScene(t *testing.T) scene {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	return scene{o, o.Type("first_aid", apptest.ValidFor(40)), o.Type("power_tools"), o.Person("pavel", account.Proposer)}
}

// propose makes a workflow with a step, and a role, for each list of required types.
func (s scene) propose(requirements ...[]grant.Type) workflow.Workflow {
	in := workflow.Proposal{Title: "Clear the path"}
	for i, types := range requirements {
		key := strconv.Itoa(i)
		in.Roles = append(in.Roles, workflow.RoleInput{Key: key, Title: "Role " + key, Required: slice.Map(types, func(t grant.Type) string { return t.Value })})
		in.Steps = append(in.Steps, workflow.StepInput{Title: "Step " + key, RoleKey: key})
	}
	return apptest.Must(s.Workflows.Propose(s.Ctx, s.pavel, in))(s.T)
}

func (s scene) claim(who account.Actor, w workflow.Workflow, step int) error {
	_, err := s.Workflows.Claim(s.Ctx, who, w.ID, w.Steps[step].ID)
	return err
}

func (s scene) feed(who account.Actor) workflow.Feed {
	return apptest.Must(s.Workflows.Feed(s.Ctx, who, paging.Window{Limit: 10}))(s.T)
}

func TestFeedAndClaimNeedAllTheCredentials(t *testing.T) {
	s := newScene(t)
	ada := s.Person("ada", account.Improver)
	w := s.propose([]grant.Type{s.aid, s.tools})
	s.Grant(ada, s.aid, nil)

	feed := s.feed(ada)
	require.Empty(t, feed.Items)
	require.Equal(t, `To claim "Step 0" you need Power tools.`, apptest.RequireFault(t, s.claim(ada, w, 0), fault.KindForbidden).Error())
	require.Equal(t, []workflow.Unlock{{TypeID: s.tools.ID, Steps: 1, Alone: 1, Example: w.Title}}, apptest.Must(s.Workflows.Unlockable(s.Ctx, ada, feed.Held))(t))

	s.Grant(ada, s.tools, nil)
	require.Len(t, s.feed(ada).Items, 1)
	require.NoError(t, s.claim(ada, w, 0))
	require.Empty(t, s.feed(ada).Items, "nothing is left unclaimed")
}

func TestParallelClaimsOnOneStepHaveOneWinner(t *testing.T) {
	s := newScene(t)
	w := s.propose(nil)
	var crew []account.Actor
	for i := range 8 {
		crew = append(crew, s.Person(fmt.Sprintf("crew%d", i), account.Improver))
	}
	apptest.RequireOneWinner(t, len(crew), func(i int) error { return s.claim(crew[i], w, 0) })
	require.Equal(t, 1, s.Count("events WHERE type = 'step.claimed'"))
}

func TestClaimWaitsForARevocationInFlightAndThenFails(t *testing.T) {
	s := newScene(t)
	ada := s.Person("ada", account.Improver)
	g, w := s.Grant(ada, s.tools, nil), s.propose([]grant.Type{s.tools})

	claimed := make(chan error, 1)
	require.NoError(t, db.Do(s.Ctx, s.DB, func(tx bun.Tx) error {
		err := s.Grants.RevokeIn(s.Ctx, tx, s.Admin, []id.Grant{g.ID}, grant.Act{})
		go func() { claimed <- s.claim(ada, w, 0) }()
		for len(claimed) == 0 && s.Count("pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") == 0 {
			runtime.Gosched()
		}
		return err
	}))
	apptest.RequireFault(t, <-claimed, fault.KindForbidden)
}

func TestRevocationAndExpiryLeaveClaimsAloneAndWarnTheProposer(t *testing.T) {
	s := newScene(t)
	ada, ben := s.Person("ada", account.Improver), s.Person("ben", account.Improver)
	s.Grant(ada, s.aid, nil)
	tools := s.Grant(ada, s.tools, nil)
	w := s.propose([]grant.Type{s.aid, s.tools})
	require.NoError(t, s.claim(ada, w, 0))
	lapsed := func(viewer account.Actor) string {
		w := apptest.Must(s.Workflows.Get(s.Ctx, viewer, w.ID))(t)
		return workflow.Labels(w.Lapsed(viewer, w.Steps[0]))
	}
	require.Empty(t, lapsed(s.pavel))
	s.Revoke(tools.ID)
	require.Equal(t, "Power tools", lapsed(s.pavel))
	s.Time.Advance(41 * 24 * time.Hour)
	require.Equal(t, "First aid and Power tools", lapsed(s.pavel))
	require.Empty(t, lapsed(ben), "it is no business of other improvers")

	apptest.Must(s.Workflows.Start(s.Ctx, ada, w.ID, w.Steps[0].ID))(t)
	require.Equal(t, workflow.Completed, apptest.Must(s.Workflows.Complete(s.Ctx, ada, w.ID, w.Steps[0].ID, ""))(t).Status)
}

func TestCompletingAStepUnlocksTheNextAndMailsItsImprover(t *testing.T) {
	s := newScene(t)
	ada, ben := s.Person("ada", account.Improver), s.Person("ben", account.Improver)
	w := s.propose(nil, nil)
	require.NoError(t, s.claim(ben, w, 1))
	_, err := s.Workflows.Start(s.Ctx, ben, w.ID, w.Steps[1].ID)
	apptest.RequireFault(t, err, fault.KindConflict)

	s.RequireAtomic(func() error { return s.claim(ada, w, 0) }, "events")
	apptest.Must(s.Workflows.Start(s.Ctx, ada, w.ID, w.Steps[0].ID))(t)
	s.RequireAtomic(func() error { _, err := s.Workflows.Complete(s.Ctx, ada, w.ID, w.Steps[0].ID, "Done"); return err }, "events", "mail_messages", "river_job")
	require.Equal(t, "You can start Step 1", s.LastMail(ben.Email).Subject)
	require.Equal(t, 1, apptest.Must(s.Workflows.Ready(s.Ctx, ben))(t))
}

func TestOnlyItsProposerReleasesAStalledClaimOrCancels(t *testing.T) {
	s := newScene(t)
	ada, rival := s.Person("ada", account.Improver), s.Person("rival", account.Proposer, account.Improver)
	w := s.propose(nil)
	require.NoError(t, s.claim(ada, w, 0))
	apptest.Must(s.Workflows.Start(s.Ctx, ada, w.ID, w.Steps[0].ID))(t)
	_, err := s.Workflows.Release(s.Ctx, rival, w.ID, w.Steps[0].ID)
	apptest.RequireFault(t, err, fault.KindForbidden)
	_, err = s.Workflows.Cancel(s.Ctx, rival, w.ID)
	apptest.RequireFault(t, err, fault.KindForbidden)

	step := apptest.Must(s.Workflows.Release(s.Ctx, s.pavel, w.ID, w.Steps[0].ID))(t).Steps[0]
	require.Equal(t, workflow.Available, step.Status)
	require.Equal(t, "Step 0 is no longer yours", s.LastMail(ada.Email).Subject)

	require.NoError(t, s.claim(rival, w, 0))
	apptest.Must(s.Workflows.Cancel(s.Ctx, s.pavel, w.ID))(t)
	require.Contains(t, s.LastMail(rival.Email).Subject, "cancelled")
	_, err = s.Workflows.Start(s.Ctx, rival, w.ID, w.Steps[0].ID)
	apptest.RequireFault(t, err, fault.KindConflict)
}

func TestRequiredTypeCannotBeDeletedAndTheRefusalNamesTheWorkflow(t *testing.T) {
	s := newScene(t)
	s.propose([]grant.Type{s.tools})
	require.EqualError(t, s.Grants.DeleteType(s.Ctx, s.Admin, s.tools.Value), "Power tools cannot be deleted, because it is in use: 1 workflow (Clear the path).")
	require.NoError(t, s.Grants.DeleteType(s.Ctx, s.Admin, s.aid.Value))
}

func TestCancellingMailsEachImproverOnceAndMovesTheWorkflowToTheEnded(t *testing.T) {
	s := newScene(t)
	ada := s.Person("ada", account.Improver)
	w := s.propose(nil, nil, nil)
	require.NoError(t, s.claim(ada, w, 0))
	require.NoError(t, s.claim(ada, w, 1))
	_, err := s.Workflows.Release(s.Ctx, s.pavel, w.ID, w.Steps[2].ID)
	apptest.RequireFault(t, err, fault.KindConflict)
	listed := func(stage workflow.Stage) []int {
		window := paging.Window{Limit: 10}
		return []int{
			len(apptest.Must(s.Workflows.Proposals(s.Ctx, s.pavel, stage, window))(t).Items),
			len(apptest.Must(s.Workflows.Assignments(s.Ctx, ada, stage, window))(t).Items),
		}
	}
	require.Equal(t, []int{1, 1}, listed(workflow.Live))
	require.Equal(t, []int{0, 0}, listed(workflow.Ended))

	apptest.Must(s.Workflows.Cancel(s.Ctx, s.pavel, w.ID))(t)
	require.Len(t, s.Inbox(ada.Email), 1)
	require.Equal(t, []int{0, 0}, listed(workflow.Live))
	require.Equal(t, []int{1, 1}, listed(workflow.Ended))
}
