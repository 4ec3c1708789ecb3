package batch_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

func TestOnlyAnOperatorFollowsUpInvitationsToNewOrganisations(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	operator := o.Admin
	operator.Operator = true
	sent := apptest.Must(o.Batches.Submit(o.Ctx, operator, []invitation.Item{{
		Action: invitation.FoundOrganisation, Scope: invitation.ScopeEmail, Target: "recipient", SourceItem: "1", Recipient: invitation.To("noor@example.org", ""),
	}}, 0, batch.ByEmail()))(t)
	o.RunJobs()

	for _, task := range []batch.Task{batch.Remind, batch.Cancel} {
		_, err := o.Batches.FollowUp(o.Ctx, o.Admin, sent.ID, task, sent.Revision)
		apptest.RequireFault(t, err, fault.KindConflict)
	}
	require.Equal(t, 1, apptest.Must(o.Batches.FollowUp(o.Ctx, operator, sent.ID, batch.Remind, sent.Revision))(t))
}

func TestDraftIsOnlyItsMakersAndASentBatchItsTypesStaffs(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	ines, theo, auditor := o.Issuer("ines", o.kind), o.Issuer("theo", o.Type("other")), o.Person("audrey", account.Auditor)
	listed := func(by account.Actor, f batch.Filter) int {
		return len(apptest.Must(o.Batches.List(o.Ctx, by, f, paging.Window{Limit: 10}))(t).Items)
	}
	b := o.checked(register(1), nil)
	_, err := o.Batches.Get(o.Ctx, ines, b.ID)
	apptest.RequireFault(t, err, fault.KindNotFound)
	apptest.RequireFault(t, o.Batches.Discard(o.Ctx, ines, b.ID), fault.KindNotFound)
	require.Equal(t, 1, listed(o.Admin, batch.Filter{Drafts: true}))
	require.Zero(t, listed(ines, batch.Filter{Drafts: true}))

	require.NoError(t, o.send(b))
	require.Equal(t, 1, listed(ines, batch.Filter{}))
	require.Zero(t, listed(theo, batch.Filter{}))
	_, err = o.Batches.Get(o.Ctx, theo, b.ID)
	apptest.RequireFault(t, err, fault.KindForbidden)
	b = apptest.Must(o.Batches.Get(o.Ctx, auditor, b.ID))(t)
	_, err = o.Batches.FollowUp(o.Ctx, auditor, b.ID, batch.Cancel, b.Revision)
	apptest.RequireFault(t, err, fault.KindForbidden)
}
