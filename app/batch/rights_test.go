package batch_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
