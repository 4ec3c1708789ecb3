package offer_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

func TestEachRuleAllowsOnlyTheOffersThatItIsFor(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	outsider, foreign := f.Issuer("theo", f.Type("forklift")), f.NewOrg("south").Admin
	rules := map[string]offer.Rule{
		"revoke": offer.Offer.RequireRevocable, "delete": offer.Offer.RequireDeletable, "readdress": offer.Offer.RequireReaddressable,
		"show": offer.Offer.RequireShowable, "mail": offer.Offer.RequireMailable, "recode": offer.Offer.RequireRecodable,
		"retell": offer.Offer.RequireRevoked,
	}
	ready := f.Offer(f.aid, "zoe@example.org", nil)
	for _, c := range []struct {
		name    string
		edit    func(*offer.Offer)
		allowed string
	}{
		{"ready", func(*offer.Offer) {}, "revoke delete readdress show mail"},
		{"without an address", func(o *offer.Offer) { o.Email = "" }, "revoke delete readdress show"},
		{"with a code", func(o *offer.Offer) { f.Offers.NewTxCode(o) }, "revoke delete readdress show mail recode"},
		{"with a check", func(o *offer.Offer) { o.IdentityCheck = offer.EmailCode }, "revoke delete readdress mail"},
		{"for a grant", func(o *offer.Offer) { o.ForGrant = true }, "revoke delete show mail"},
		{"accepted", func(o *offer.Offer) { o.Status, o.ClaimedAt = offer.Claimed, f.Now() }, "revoke show mail"},
		{"collected", func(o *offer.Offer) { o.Status, o.ClaimedAt, o.CollectedAt = offer.Claimed, f.Now(), f.Now() }, "revoke"},
		{"declined", func(o *offer.Offer) { o.Status = offer.Declined }, "revoke delete"},
		{"expired", func(o *offer.Offer) { o.Status = offer.Expired }, "revoke delete"},
		{"revoked", func(o *offer.Offer) { o.Status = offer.Revoked }, "delete retell"},
	} {
		o := ready
		c.edit(&o)
		var allowed []string
		for name, rule := range rules {
			if rule(o, f.Admin) == nil {
				allowed = append(allowed, name)
			}
			apptest.RequireFault(t, rule(o, outsider), fault.KindForbidden)
			apptest.RequireFault(t, rule(o, foreign), fault.KindNotFound)
		}
		require.ElementsMatch(t, strings.Fields(c.allowed), allowed, c.name)
	}
}

func TestARefusalOfSeveralOffersNamesTheOneAtFault(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ready, revoked := f.Offer(f.aid, "", nil), f.Offer(f.aid, "", nil)
	require.NoError(t, f.revoke(revoked))
	require.EqualError(t, f.revoke(revoked), "This offer has already been revoked.")
	require.EqualError(t, f.revoke(ready, revoked), "Offer "+string(revoked.ID)+": This offer has already been revoked.")
	found := apptest.Must(f.Offers.GetAll(f.Ctx, f.Admin, []id.Offer{revoked.ID, ready.ID, revoked.ID}))(t)
	require.Equal(t, []id.Offer{revoked.ID, ready.ID}, offer.IDs(found))
}
