package offer_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/db"
)

func TestExpiryOfTodayLastsToTheEndOfTheOrganisationsDay(t *testing.T) {
	t.Parallel()
	org, now := account.Org{TimeZone: "America/New_York"}, time.Date(2027, 3, 1, 15, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"2027-03-01": "2027-03-02T04:59:59Z", "2027-03-01T00:00:00Z": "2027-03-02T04:59:59Z", "2027-03-01T16:00:00Z": "2027-03-01T16:00:00Z",
	} {
		require.Equal(t, want, apptest.Must(offer.ParseExpiry(org, text, now))(t).Format(time.RFC3339), text)
	}
	for _, text := range []string{"2027-02-28", "2027-02-28T23:00:00Z", "9999-12-31"} {
		_, err := offer.ParseExpiry(org, text, now)
		apptest.RequireField(t, err, "expires")
	}
}

func TestARefusalNamesTheFirstTwentyFaultyItemsAndCountsTheRest(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	items := slices.Repeat([]offer.Item{{Called: "row", Type: "first_aid", Email: "nobody"}}, 23)
	_, err := f.Offers.Create(f.Ctx, f.Admin, offer.Making{Items: append(items, offer.Item{Type: "first_aid"})})
	fields := apptest.RequireFault(t, err, fault.KindInvalid).Fields
	require.Len(t, fields, 21)
	require.Regexp(t, "^row: ", fields[0].Message.String())
	require.Equal(t, "3 more items have problems too.", fields[20].Message.String())
	require.Zero(t, f.Count("offers"))
}

func TestAnOfferHasAtMostTenNamesAndTypesAndNoRepeats(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	require.Equal(t, []string{"Gold"}, f.create(f.Admin, offer.Item{Names: []string{"Gold", " Gold "}}).Offers[0].Names)
	eleven := slices.Repeat([]string{"Gold"}, 11)
	for want, item := range map[string]offer.Item{
		"An offer can have at most 10 credential names.": {Type: "first_aid", Names: eleven},
		"An offer can have at most 10 credential types.": {Type: "first_aid", W3CTypes: eleven},
	} {
		_, err := f.Offers.Create(f.Ctx, f.Admin, offer.Making{Items: []offer.Item{item}})
		require.EqualError(t, err, want)
	}
}

func TestTheRecipientIsNamedFromClaimsThatAreNotHidden(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.Type("licence", apptest.WithClaims(
		grant.Definition{Name: "full_name", Hidden: true}, grant.Definition{Name: "holder_name"},
		grant.Definition{Name: "given_name"}, grant.Definition{Name: "family_name"},
	))
	for claims, want := range map[string]string{
		`{"holder_name": "Zoe  Sample", "given_name": "Other"}`: "Zoe Sample",
		`{"given_name": "Zoe", "family_name": "Sample"}`:        "Zoe Sample",
		`{"full_name": "Secret Name", "family_name": "Sample"}`: "Sample",
		`{"full_name": "Secret Name"}`:                          "",
	} {
		item := offer.Item{Type: "licence"}
		require.NoError(t, json.Unmarshal([]byte(claims), &item.Claims))
		require.Equal(t, want, f.create(f.Admin, item).Offers[0].RecipientName, claims)
	}
}

func TestOffersAreNotStoredIfTheirCollectionHasJustBeenDeleted(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	spring := apptest.Must(f.Offers.SaveCollection(f.Ctx, f.Admin, "", "Spring"))(t)
	made := apptest.Must(f.Offers.Prepare(f.Ctx, f.Admin, offer.Making{Collection: spring.ID, Items: []offer.Item{{Type: "first_aid"}}}))(t)
	require.NoError(t, f.Offers.DeleteCollection(f.Ctx, f.Admin, spring.ID))
	err := db.Do(f.Ctx, f.DB, func(tx bun.Tx) error { return f.Offers.Store(f.Ctx, tx, f.Admin, made) })
	apptest.RequireFault(t, err, fault.KindConflict)
}
