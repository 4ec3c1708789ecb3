package verification_test

import (
	"encoding/json"
	"testing"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// site is a served organisation, with its admin's API client.
type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
}

func start(t testing.TB) site {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	o := server.NewOrg("north")
	return site{Org: o, server: server, api: server.API(o.Admin)}
}

// collect has an offer to ada@example.org collected, and returns it as it is then, with its credential.
func (s site) collect(t grant.Type) (offer.Offer, json.RawMessage) {
	o := s.Offer(t, "ada@example.org", granttest.Claims)
	issued := s.Scan(s.OfferURI(o.ID)).Collect()
	return apptest.Must(s.Offers.Get(s.Ctx, s.Admin, o.ID))(s.T), issued.Credential
}

func (s site) decline(o offer.Offer) error {
	return db.Do(s.Ctx, s.DB, func(tx bun.Tx) error {
		_, err := s.Offers.Decline(s.Ctx, tx, o.Summary(), "")
		return err
	})
}

func (s site) event(o offer.Offer) []byte {
	return apptest.Must(s.Receipts.Event(s.Ctx, s.Admin, receipt.ID(o.ID)))(s.T)
}
