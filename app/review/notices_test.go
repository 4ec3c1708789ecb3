package review_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
)

func TestRevokingManyGrantsHoldsUpNoOtherMail(t *testing.T) {
	s := newScene(t)
	kind := s.Type("driver")
	for n := range grant.BulkMail + 1 {
		s.Grant(s.Person(fmt.Sprint("holder", n)), kind, nil)
	}
	s.RunJobs()
	var offers []id.Offer
	require.NoError(t, s.DB.NewRaw("SELECT id FROM offers").Scan(s.Ctx, &offers))
	apptest.Must(s.Offers.Revoke(s.Ctx, s.Admin, offers, "Sample reason"))(t)
	require.Equal(t, len(offers), s.Count("mail_messages WHERE topic = 'grant-revoked'"))
	require.Zero(t, s.Count("river_job WHERE queue = 'mail' AND finalized_at IS NULL"))
}

func TestNewsOfARevocationComesFromTheProfileThatIssued(t *testing.T) {
	s := newScene(t)
	g := s.Grant(s.ada, s.Type("driver"), nil)
	apptest.Must(s.DB.Exec(`WITH other AS (
		INSERT INTO profiles (id, org_id, name, colour, contact_email, website, is_default, created_at, updated_at)
		SELECT gen_random_uuid(), org_id, 'Driving School', colour, '', '', false, now(), now() FROM profiles RETURNING id)
		UPDATE grants SET profile_id = other.id FROM other`))(t)
	s.Revoke(g.ID)
	require.Contains(t, s.LastMail(s.ada.Email).Text, "Driving School has revoked")
}

func TestOnlyThePersonWhoAskedCanConfirmANewAddress(t *testing.T) {
	s := newScene(t)
	link := s.move(s.ada, "typo@example.org")
	for _, stranger := range []account.Actor{{}, s.Admin} {
		_, _, err := s.Accounts.UseLink(s.Ctx, stranger, link, "", "Test")
		apptest.RequireFault(t, err, fault.KindForbidden)
	}
	require.NoError(t, s.press(link))
}

func TestAnOfferThatFollowsItsPersonIsFoundByTheNewAddress(t *testing.T) {
	s := newScene(t)
	s.Offer(s.Type("driver"), s.ada.Email, nil)
	apptest.Must(s.DB.Exec("UPDATE offers SET identity_check = 'email_code'"))(t)
	require.NoError(t, s.press(s.move(s.ada, "moved@example.org")))
	q := filter.Newest()
	q.Add("search", filter.Term{Operator: filter.FullText, Value: "moved"})
	require.Equal(t, 1, apptest.Must(s.Offers.List(s.Ctx, s.Admin, q))(t).Total)
}
