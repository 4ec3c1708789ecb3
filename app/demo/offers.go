package demo

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// kitchenClass took the food hygiene course. None of them is in the crew.
var kitchenClass = []string{"Noor Rahman", "Zoë Fletcher", "Xavier Costa", "Lena Hartmann", "Kwame Boateng", "Marta Zielińska"}

func (s *story) offers() {
	var making offer.Making
	var class []offer.Offer
	s.at(12, func() {
		making.Profile = must(s.Accounts.SaveProfile(s.ctx, s.cast["morgan"], "", account.ProfileInput{
			Name: "Riverside Kitchen (sample)", Colour: "#8a3b12", ContactEmail: "kitchen@example.org",
		})).ID
		making.Collection = must(s.Offers.SaveCollection(s.ctx, s.cast["ines"], "", "Kitchen course")).ID
		for _, name := range kitchenClass {
			making.Items = append(making.Items, offer.Item{Type: "food_hygiene", Name: name, Email: handle(name) + "@example.org", Claims: grant.Claims{
				"full_name": must(json.Marshal(name)), "level": json.RawMessage("2"), "course_date": must(json.Marshal(s.Now().Format(time.DateOnly))),
			}})
		}
		class = must(s.Invitations.CreateAndShare(s.ctx, s.cast["ines"], making)).Offers
	})
	for i := range 3 {
		s.at(11.5-float64(i), func() { s.handOver(class[i].ID) })
	}
	s.at(6, func() {
		must(s.Offers.Revoke(s.ctx, s.cast["ines"], []id.Offer{class[2].ID}, "The assessment was not completed."))
		search := filter.Newest()
		search.Add("status", filter.Term{Operator: filter.Equal, Value: string(offer.Ready)})
		must(s.Offers.Search(s.ctx, s.cast["ines"], search, address.Offers))
	})
	s.at(0.2, func() { // a visitor without an email, who mistypes the transaction code
		made := must(s.Offers.Create(s.ctx, s.cast["ines"], offer.Making{Items: []offer.Item{{Type: "site_safety", Name: "Idris Bello", TxCode: true}}}))
		issuer, found := s.scanOffer(made.Offers[0].ID)
		_, _ = s.Issuance.Exchange(s.ctx, issuer, found.Code, "12345") // refused, as the timeline then shows
	})
}

func (s *story) scanOffer(offerID id.Offer) (issuance.Issuer, issuance.CredentialOffer) {
	issuer := issuance.Issuer{Slug: s.org.Slug, Version: issuance.Final}
	code := must(s.Invitations.ClaimCode(s.ctx, s.cast["morgan"], offerID, issuer.Version))
	return issuer, must(s.Issuance.ReadOffer(s.ctx, issuer, code.Token))
}

// handOver plays a wallet that scans the offer's QR code and collects it.
func (s *story) handOver(offerID id.Offer) {
	issuer, found := s.scanOffer(offerID)
	token := must(s.Issuance.Exchange(s.ctx, issuer, found.Code, ""))
	key := jose.SigningKey{Algorithm: jose.ES256, Key: must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))}
	signer := must(jose.NewSigner(key, (&jose.SignerOptions{EmbedJWK: true}).WithType(keyproof.Type)))
	proof := must(jwt.Signed(signer).Claims(map[string]any{"aud": issuer.URL(s.Site), "iat": s.Now().Unix(), "nonce": s.Issuance.Nonce(issuer)}).Serialize())
	issued := must(s.Issuance.Collect(s.ctx, issuer, token, issuance.Request{Configuration: found.Configuration, Proofs: []string{proof}}))
	check(s.Issuance.Notify(s.ctx, issuer, token, issued.ID, issuance.Kept, ""))
}
