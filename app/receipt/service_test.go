package receipt_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestDecisionsVerifyInIndependentLibrariesAndFollowTheGrant(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := site{webtest.Start(t).NewOrg("north")} // the libraries fetch the keys and the status list
	o, _ := s.collect(s.Type("first_aid", granttest.Sample(format.JWTVC)))
	event := s.event(o)
	require.Equal(t, wallet.Valid, apptest.Must(wallet.VerifyDecision(t, event))(t).Status)
	_, err := wallet.VerifyDecision(t, bytes.Replace(event, []byte("97.25"), []byte("99.25"), 1))
	require.ErrorContains(t, err, "the issuer's proof fails")
	require.ErrorContains(t, err, "the person's proof fails")
	s.Revoke(o.GrantID)
	require.Equal(t, wallet.Revoked, apptest.Must(wallet.VerifyDecision(t, event))(t).Status)

	declined := s.Offer(s.Type("forklift"), "", nil)
	require.NoError(t, s.decline(declined))
	rejection := apptest.Must(wallet.VerifyDecision(t, s.event(declined)))(t)
	require.Equal(t, []string{"reject", wallet.Revoked}, []string{rejection.Action, rejection.Status})
}

func TestADecisionCommitsWithItsDeliveryOrNotAtAll(t *testing.T) {
	t.Parallel()
	s := start(t)
	s.receiver(webhook.Standard, webhook.Credential)
	o := s.Offer(s.Type("first_aid"), "ada@example.org", nil)
	s.RequireAtomic(func() error { return s.decline(o) }, "decisions", "webhook_deliveries", "river_job")
}

func TestSigningAtTheMomentOfRevocationGivesOneRevokedEvent(t *testing.T) {
	t.Parallel()
	s := start(t)
	o, _ := s.collect(s.Type("first_aid", granttest.Sample(format.SDJWT)))
	events := make([][]byte, 5)
	for _, err := range apptest.Race(len(events)+1, func(i int) (err error) {
		if i == len(events) {
			_, err = s.Grants.Revoke(s.Ctx, s.Admin, o.GrantID, "")
		} else {
			events[i], err = s.Receipts.Event(s.Ctx, s.Admin, receipt.ID(o.ID))
		}
		return err
	}) {
		require.NoError(t, err)
	}
	for _, event := range events {
		require.Equal(t, s.event(o), event)
	}
	require.Equal(t, 2, s.Count("status_entries"), "the wallet's copy, and the decision")
	require.Zero(t, s.Count("status_entries WHERE NOT revoked"))
}
