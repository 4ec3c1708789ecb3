package issuance_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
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

func TestTwoOffersToOneNewAddressCollectedAtOnceMakeOnePerson(t *testing.T) {
	o, g, _ := invited(t)
	types := []grant.Type{g.Type, o.Type("driver"), o.Type("cook"), o.Type("guide")}
	for round := range 3 {
		email := fmt.Sprintf("new%d@example.org", round)
		scans := slice.Map(types, func(t grant.Type) apptest.Scan { return o.Scan(o.OfferURI(o.Offer(t, email, nil).ID)) })
		tokens := slice.Map(scans, func(s apptest.Scan) secret.Token { return apptest.Must(s.Exchange(""))(t) })
		require.NoError(t, errors.Join(apptest.Race(len(scans), func(i int) error { _, err := scans[i].CollectWith(tokens[i]); return err })...))
		require.Equal(t, len(types), o.Count("grants WHERE person_id = (SELECT id FROM people WHERE email = ?)", email))
	}
}

func TestAWebhookAddedElsewhereHearsOfTheVeryNextClaim(t *testing.T) {
	o, g, _ := invited(t)
	claim := func(email string) { o.Scan(o.OfferURI(o.Offer(g.Type, email, nil).ID)).Collect() }
	claim("first@example.org")
	claim("second@example.org")
	apptest.Must(o.DB.Exec(`INSERT INTO webhook_endpoints (id, org_id, url, events, style, sealed_keys, created_at)
		VALUES (gen_random_uuid(), ?, 'https://hooks.example.org', '{grant.created,credential}', 'standard', '', now())`, o.Org.ID))(t)
	claim("third@example.org")
	require.Equal(t, 2, o.Count("webhook_deliveries"))
	require.Equal(t, 3, o.Count("issued_credentials"))
}
