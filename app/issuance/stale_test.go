package issuance_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/issuance"
)

func TestAnOfferThatChangesWhileItIsCollectedIsReadAgain(t *testing.T) {
	o, g, _ := invited(t)
	collectDuring := func(email, change string) error {
		offered := o.Offer(g.Type, email, nil)
		scan := o.Scan(o.OfferURI(offered.ID))
		token := apptest.Must(scan.Exchange(""))(t)
		tx := apptest.Must(o.DB.BeginTx(o.Ctx, nil))(t)
		defer tx.Rollback()
		apptest.Must(tx.Exec("UPDATE offers SET "+change+" WHERE id = ?", offered.ID))(t)
		result := make(chan error)
		go func() { _, err := scan.CollectWith(token); result <- err }()
		require.Eventually(t, func() bool {
			return o.Count("pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") > 0
		}, time.Minute, 5*time.Millisecond)
		require.NoError(t, tx.Commit())
		return <-result
	}

	require.NoError(t, collectDuring("changed@example.org", `claims = '{"level": 2}'`))
	require.Equal(t, 1, o.Count(`grants WHERE claims = '{"level": 2}'`))

	err := collectDuring("revoked@example.org", "status = 'revoked', revoked_at = now()")
	require.True(t, fault.HasCode(err, issuance.RequestDenied), "%v", err)
	require.Equal(t, 1, o.Count("issued_credentials"))
	require.Zero(t, o.Count("people WHERE email = 'revoked@example.org'"))
}
