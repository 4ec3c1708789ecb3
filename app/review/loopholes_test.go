package review_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// move has someone ask for a new address, and returns the link that confirms it.
func (s scene) move(who account.Actor, email string) secret.Token {
	apptest.Must(s.Accounts.UpdateSelf(s.Ctx, s.Actor(who.Person), who.Name, email))(s.T)
	return s.LastToken(email)
}

func (s scene) press(link secret.Token) error {
	owner, _ := s.Accounts.PeekLink(s.Ctx, link) // UseLink gives the same error
	_, _, err := s.Accounts.UseLink(s.Ctx, account.Actor{Person: owner.Person}, link, "", "Test")
	return err
}

func TestLinkToAMistypedNewAddressEndsWhenAnotherIsAskedFor(t *testing.T) {
	s := newScene(t)
	mistyped := s.move(s.ada, "typo@example.org")
	right := s.move(s.ada, "right@example.org")
	apptest.RequireFault(t, s.press(mistyped), fault.KindNotFound)
	require.NoError(t, s.press(right))
}

func TestRevocationFindsOffersLeftAtAnOldAddress(t *testing.T) {
	s := newScene(t)
	g, spare := s.Grant(s.ada, s.kind, nil), s.Offer(s.kind, s.ada.Email, nil)
	require.NoError(t, s.press(s.move(s.ada, "elsewhere@example.org")))
	s.Revoke(g.ID)
	require.Equal(t, offer.Revoked, apptest.Must(s.Offers.Get(s.Ctx, s.Admin, spare.ID))(t).Status)
}

func TestLastingCopyIsRevokedAlthoughItsSuccessorExpired(t *testing.T) {
	for name, grantAgain := range map[string]bool{"with a later grant": true, "with none": false} {
		t.Run(name, func(t *testing.T) {
			s := newScene(t)
			s.Grant(s.ada, s.kind, nil)
			s.ScanInvitation(s.LastToken(s.ada.Email)).Collect()
			apptest.Must(s.Grants.UpdateType(s.Ctx, s.Admin, s.kind.Value, apptest.ValidFor(1)))(t)
			s.Scan(s.OfferURI(s.Offer(s.kind, s.ada.Email, nil).ID)).Collect()
			s.Time.Advance(72 * time.Hour)
			if grantAgain {
				s.Grant(s.ada, s.kind, nil)
			}
			apptest.Must(s.Grants.RevokeHeld(s.Ctx, s.ines, s.ada.Person, s.kind.Value, grant.Act{}))(t)
			require.Equal(t, 1, s.Count("status_entries JOIN grants g ON g.id = grant_id WHERE expires_at IS NULL AND revoked"))
		})
	}
}

func TestRevokingASupersededGrantLeavesTheNewerAndSaysSo(t *testing.T) {
	s := newScene(t)
	old := s.Grant(s.ada, s.kind, nil)
	s.Scan(s.OfferURI(s.Offer(s.kind, s.ada.Email, nil).ID)).Collect()
	s.RunJobs()
	s.Revoke(old.ID)
	require.Equal(t, 1, s.Count("grants WHERE status = 'active'"))
	require.Contains(t, s.LastMail(s.ada.Email).Text, "not affected")
}

func TestInvitationsRecipientAndCheckBindItsOfferOnEveryRoute(t *testing.T) {
	s := newScene(t)
	o := s.Offer(s.kind, "", nil)
	earlier := s.Scan(s.OfferURI(o.ID))
	invite := func(edit func(*invitation.Item)) error {
		item := invitation.Item{
			Action: invitation.ReceiveOffer, Scope: invitation.ScopeOffer, Target: string(o.ID), Check: offer.EmailCode,
			Recipient: []invitation.Address{{Channel: invitation.Email, Address: s.ada.Email}},
		}
		edit(&item)
		_, err := s.Invitations.Create(s.Ctx, s.ines, item, invitation.Terms{})
		return err
	}
	require.NoError(t, invite(func(*invitation.Item) {}))
	o = apptest.Must(s.Offers.Get(s.Ctx, s.ines, o.ID))(t)
	require.Equal(t, s.ada.Email, o.Email)
	apptest.RequireFault(t, o.RequireShowable(s.ines), fault.KindForbidden)
	_, err := earlier.Exchange("")
	require.True(t, fault.HasCode(err, issuance.InvalidGrant), "%v", err)
	apptest.RequireField(t, invite(func(i *invitation.Item) { i.Usage, i.MaxRedemptions, i.Recipient = invitation.MultiUse, 5, nil }), "usagePolicy")
}

func TestHiddenClaimNeverBecomesAPersonsName(t *testing.T) {
	s := newScene(t, apptest.WithClaims(grant.Definition{Name: "given_name"}, grant.Definition{Name: "family_name", Hidden: true}))
	s.Scan(s.OfferURI(s.Offer(s.kind, "zoe@example.org", grant.Claims{"given_name": []byte(`"Zoë"`), "family_name": []byte(`"Private"`)}).ID)).Collect()
	require.Equal(t, "Zoë", apptest.Must(s.Accounts.PersonByEmail(s.Ctx, s.Admin, "zoe@example.org"))(t).Name)
}

func TestIssuerCannotClaimAnOfferThatTheyReaddressed(t *testing.T) {
	s := newScene(t)
	o := s.Offer(s.kind, "zoe@example.org", nil)
	apptest.Must(s.Offers.Readdress(s.Ctx, s.ines, o.ID, "alias@example.org"))(t)
	require.NoError(t, s.press(s.move(s.ines, "alias@example.org")))
	scan := s.Scan(s.OfferURI(o.ID))
	_, err := scan.CollectWith(apptest.Must(scan.Exchange(""))(t))
	require.True(t, fault.HasCode(err, issuance.RequestDenied), "%v", err)
}
