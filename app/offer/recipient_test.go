package offer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func TestARevocationEndsOffersAtAnAddressThatAnAdminHasChanged(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ada := f.Person("ada")
	g := f.Grant(ada, f.aid, nil)
	before := f.Offer(f.aid, "ADA@example.org", nil)
	f.Rename(ada, ada.Name, "new@example.org")
	require.Equal(t, ada.Person, f.get(before).PersonID)
	after := f.Offer(f.aid, "ada@example.org", nil) // from a list that still has the old address
	f.Revoke(g.ID)
	require.Equal(t, []offer.Status{offer.Revoked, offer.Revoked}, []offer.Status{f.get(before).Status, f.get(after).Status})
}

func TestOnlyAnOfferMadeToThePersonAfterARevocationUndoesIt(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ada := f.Person("ada")
	g := f.Grant(ada, f.aid, nil)
	older := f.Offer(f.aid, "elsewhere@example.org", nil)
	f.Time.Advance(time.Minute)
	f.Revoke(g.ID)
	f.Time.Advance(time.Minute)
	ada = f.Rename(ada, ada.Name, "elsewhere@example.org")
	require.ErrorContains(t, f.accept(f.get(older)), "was revoked")

	blanket := f.Offer(f.aid, ada.Email, nil)
	apptest.Must(f.DB.Exec("UPDATE offers SET blanket = true WHERE id = ?", blanket.ID))(t)
	require.ErrorContains(t, f.accept(blanket), "was revoked")
	require.Zero(t, f.Count("grants WHERE status = 'active'"))

	require.NoError(t, f.accept(f.Offer(f.aid, ada.Email, nil)))
	require.NoError(t, f.accept(blanket), "the revocation no longer stands")
}

func TestTwoPeopleAtOneAddressStayTwo(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	family := func() []offer.Offer {
		items := slice.Map([]string{"Ann", "Bo", "Cy"}, func(name string) offer.Item {
			return offer.Item{Type: f.aid.Value, Email: "family@example.org", Name: name}
		})
		return apptest.Must(f.Offers.Create(f.Ctx, f.Admin, offer.Making{Items: items}))(t).Offers
	}
	first := family()
	require.NoError(t, f.accept(first[0]))
	require.NoError(t, f.accept(first[1]))
	f.Revoke(f.get(first[0]).GrantID)
	require.NoError(t, f.accept(first[2]), "Ann's revocation is not Cy's")
	require.Equal(t, 2, f.Count("grants g JOIN people p ON p.id = person_id WHERE status = 'active' AND p.name = holder_name AND p.email IS NULL"))

	people := f.Count("people")
	alone := f.create(f.Admin, offer.Item{Email: "family@example.org", Name: "bo"}).Offers[0]
	require.NoError(t, f.accept(alone))
	require.Equal(t, f.get(first[1]).PersonID, f.get(alone).PersonID, "Bo is known again by name")
	require.Equal(t, people, f.Count("people"))

	f.Suspend(f.get(alone).GrantID)
	require.Regexp(t, "(?s)suspended.*Name: bo", f.LastMail("family@example.org").Text, "Bo is reached at the shared address")
}

func TestAnotherSpellingAtASharedAddressGetsRoundNoBar(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	robert := f.Person("robert")
	g := f.Grant(robert, f.aid, nil)
	older := apptest.Must(f.Offers.Create(f.Ctx, f.Admin, offer.Making{Items: []offer.Item{
		{Type: f.aid.Value, Email: robert.Email, Name: "Bob Sample"}, {Type: f.aid.Value, Email: robert.Email, Name: "Sue Sample"},
	}}))(t).Offers
	f.Suspend(g.ID)
	require.ErrorContains(t, f.accept(older[0]), "is suspended")
	f.Time.Advance(time.Minute)
	f.Revoke(g.ID)
	require.ErrorContains(t, f.accept(older[0]), "was revoked")
}

func TestChangingAnOffersAddressUndoesNoRevocation(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ada := f.Person("ada")
	f.Revoke(f.Grant(ada, f.aid, nil).ID)
	f.Time.Advance(time.Minute)
	o := apptest.Must(f.Offers.Readdress(f.Ctx, f.Admin, f.Offer(f.aid, "typo@example.org", nil).ID, ada.Email))(t)
	require.ErrorContains(t, f.accept(o), "was revoked")
}

func TestANamelessOfferTakesTheNameThatItsRecipientHadWhenItWasMade(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	ada, ben := f.Person("ada"), f.Person("ben")
	direct := f.Offer(f.aid, ada.Email, nil)
	moved := apptest.Must(f.Offers.Readdress(f.Ctx, f.Admin, f.Offer(f.aid, ada.Email, nil).ID, ben.Email))(t)
	f.Rename(ada, "Someone Else", ada.Email)
	f.Rename(ben, "Someone Else", ben.Email)
	require.NoError(t, f.accept(direct))
	require.NoError(t, f.accept(moved))
	require.Equal(t, []string{"Ada Sample", "Ben Sample"}, []string{f.get(direct).Grant.HolderName, f.get(moved).Grant.HolderName})
}

func TestAnOffersFactsDecideItsExpiryAndGoIntoItsGrant(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	kind := f.Type("forklift", apptest.ValidFor(100))
	facts := grant.Facts{ObtainedOn: f.Day(-40), AwardedBy: "Example School", Number: "L-7"}
	o := f.create(f.Admin, offer.Item{Type: kind.Value, Email: "ada@example.org", Name: "Ada", Facts: facts}).Offers[0]
	require.NoError(t, f.accept(o))
	facts.LastDay = f.Day(60)
	require.Equal(t, grant.Statement{HolderName: "Ada", Facts: facts, Claims: grant.Claims{}}, f.get(o).Grant.Statement())

	for field, item := range map[string]offer.Item{
		"obtained_on": {Facts: grant.Facts{ObtainedOn: f.Day(-101)}},
		"last_day":    {Facts: grant.Facts{LastDay: f.Day(5)}, Expires: string(f.Day(6))},
	} {
		item.Type = kind.Value
		_, err := f.Offers.Create(f.Ctx, f.Admin, offer.Making{Items: []offer.Item{item}})
		apptest.RequireField(t, err, field)
	}
}
