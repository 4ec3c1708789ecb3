package demo

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"net/url"
	"path"
	"strings"

	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
)

// proof turns on a public page, and has Ines check a crew at the gate.
func (s *story) proof() {
	s.at(14, func() {
		must(s.Verifier.Share(s.ctx, s.cast["amara"], s.latestGrant("amara", "power_tools").ID, []string{"training_provider", "course_date"}))
	})
	s.at(8, func() { s.presentAtGate("amara", "power_tools", "course_date") })
	s.at(7.99, func() { s.presentAtGate("grace", "power_tools", "training_provider", "course_date") })
	s.at(7.98, func() {
		check(s.Presentations.Decline(s.ctx, Slug, lastSegment(s.askAtGate("power_tools").URI, "request_uri"), "access_denied"))
	})
	s.at(3, func() { s.askAtGate("first_aid") })
	s.at(1, func() { s.presentAtGate("priya", "site_safety") })
}

func (s *story) askAtGate(value string, claims ...string) presentation.Started {
	return must(s.Presentations.Ask(s.ctx, s.cast["ines"], presentation.Asking{Type: must(s.Grants.Type(s.ctx, s.org.ID, value)).ID, Claims: claims}))
}

// lastSegment is the token at the end of the address that a wallet link carries in a parameter.
func lastSegment(uri, parameter string) secret.Token {
	return secret.Token(path.Base(must(url.Parse(uri)).Query().Get(parameter)))
}

// holderProof is the payload of both of a wallet's proofs: of its key, and of a presentation.
type holderProof struct {
	Audience string   `json:"aud"`
	Nonce    string   `json:"nonce"`
	IssuedAt jws.Date `json:"iat"`
	Hash     string   `json:"sd_hash,omitempty"`
}

// presentAtGate plays a wallet that collects someone's SD-JWT, and then presents it.
func (s *story) presentAtGate(who, value string, claims ...string) {
	key := ed25519.NewKeyFromSeed(secret.Random(ed25519.SeedSize))
	wallet, now := jws.Signer{KeyID: did.KeyID(must(did.Key(key.Public()))), Key: key}, jws.NewDate(s.Now())

	issuer := issuance.Issuer{Slug: Slug, Version: issuance.Final}
	link := must(s.Invitations.ForHolder(s.ctx, s.cast[who], s.latestGrant(who, value).ID))
	uri := must(s.Invitations.Redeem(s.ctx, link.Token, issuance.Final)).Started.URI
	offered := must(s.Issuance.ReadOffer(s.ctx, issuer, lastSegment(uri, "credential_offer_uri")))
	keyProof := must(wallet.Sign(keyproof.Type, holderProof{Audience: issuer.URL(s.Site), Nonce: string(s.Issuance.Nonce(issuer)), IssuedAt: now}))
	issued := must(s.Issuance.Collect(s.ctx, issuer, must(s.Issuance.Exchange(s.ctx, issuer, offered.Code, "")),
		issuance.Request{Configuration: offered.Configuration, Proofs: []string{keyProof}}))
	var held string
	check(json.Unmarshal(issued.Credential, &held))

	token := lastSegment(s.askAtGate(value, claims...).URI, "request_uri")
	var request struct {
		ClientID string `json:"client_id"`
		Nonce    string `json:"nonce"`
	}
	payload := strings.Split(must(s.Presentations.Request(s.ctx, Slug, token)), ".")[1]
	check(json.Unmarshal(must(base64.RawURLEncoding.DecodeString(payload)), &request))
	hash := sha256.Sum256([]byte(held))
	binding := must(wallet.Sign("kb+jwt", holderProof{request.ClientID, request.Nonce, now, base64.RawURLEncoding.EncodeToString(hash[:])}))
	check(s.Presentations.Answer(s.ctx, Slug, token, must(json.Marshal(map[string][]string{dcql.CredentialID: {held + binding}}))))
}
