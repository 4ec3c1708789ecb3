package webhook_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/webhook"
)

func TestOnlyAnAdminOfItsOrganisationHandlesAnEndpoint(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	in := webhook.Input{URL: hook.URL, Events: hook.Events}
	auditor := s.Person("audrey", account.Auditor, account.Issuer)
	_, _, err := s.Webhooks.Create(s.Ctx, auditor, in)
	apptest.RequireFault(t, err, fault.KindForbidden)
	for kind, by := range map[fault.Kind]account.Actor{fault.KindForbidden: auditor, fault.KindNotFound: s.NewOrg("south").Admin} {
		_, err = s.Webhooks.Endpoint(s.Ctx, by, hook.ID)
		apptest.RequireFault(t, err, kind)
		_, err = s.Webhooks.Update(s.Ctx, by, hook.ID, in)
		apptest.RequireFault(t, err, kind)
		_, _, err = s.Webhooks.Rotate(s.Ctx, by, hook.ID)
		apptest.RequireFault(t, err, kind)
		_, err = s.Webhooks.SetPaused(s.Ctx, by, hook.ID, true)
		apptest.RequireFault(t, err, kind)
		apptest.RequireFault(t, s.Webhooks.Delete(s.Ctx, by, hook.ID), kind)
	}
}

func TestAnOrganisationHasALimitedNumberOfEndpoints(t *testing.T) {
	t.Parallel()
	s := start(t)
	hook := s.receiver(webhook.Standard, webhook.BatchCompleted)
	create := func(int) error {
		_, _, err := s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: hook.URL, Events: hook.Events})
		return err
	}
	for n := range webhook.MaxEndpoints - 2 {
		require.NoError(t, create(n))
	}
	apptest.RequireOneWinner(t, 4, create)
	apptest.RequireFault(t, create(0), fault.KindOverLimit)
}
