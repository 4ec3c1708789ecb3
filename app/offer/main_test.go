package offer_test

import (
	"cmp"
	"testing"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// fixture is an organisation with the type first_aid.
type fixture struct {
	*apptest.Org
	aid grant.Type
}

func setUp(t testing.TB) fixture {
	o := apptest.New(t).NewOrg("north")
	return fixture{Org: o, aid: o.Type("first_aid")}
}

// create has someone make one offer, which is of first_aid unless it says otherwise.
func (f fixture) create(by account.Actor, item offer.Item) offer.Made {
	f.T.Helper()
	item.Type = cmp.Or(item.Type, f.aid.Value)
	return apptest.Must(f.Offers.Create(f.Ctx, by, offer.Making{Items: []offer.Item{item}}))(f.T)
}

func (f fixture) get(o offer.Offer) offer.Offer {
	f.T.Helper()
	return apptest.Must(f.Offers.Get(f.Ctx, f.Admin, o.ID))(f.T)
}

func (f fixture) scan(o offer.Offer) apptest.Scan { return f.Scan(f.OfferURI(o.ID)) }

// accept answers as a recipient without a wallet, who last saw the offer as seen.
func (f fixture) accept(seen offer.Offer) error {
	return db.Do(f.Ctx, f.DB, func(tx bun.Tx) error {
		_, err := f.Offers.Accept(f.Ctx, tx, seen.Summary(), offer.Acceptance{})
		return err
	})
}

func (f fixture) decline(seen offer.Offer) error {
	return db.Do(f.Ctx, f.DB, func(tx bun.Tx) error {
		_, err := f.Offers.Decline(f.Ctx, tx, seen.Summary(), "")
		return err
	})
}

func (f fixture) revoke(offers ...offer.Offer) error {
	_, err := f.Offers.Revoke(f.Ctx, f.Admin, offer.IDs(offers), "Made in error")
	return err
}
