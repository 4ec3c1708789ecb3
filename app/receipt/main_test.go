package receipt_test

import (
	"encoding/json"
	"testing"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// site is an organisation whose webhooks may be on loopback.
type site struct{ *apptest.Org }

func start(t testing.TB) site {
	return site{apptest.New(t, apptest.AllowPrivateTargets).NewOrg("north")}
}

func (s site) receiver(style webhook.Style, events ...webhook.Kind) *webhooktest.Receiver {
	return webhooktest.Start(s.T, s.Webhooks, s.Admin, style, events...)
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
