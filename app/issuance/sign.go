package issuance

import (
	"encoding/json"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/offer"
)

// typesOf starts with the two types that the metadata advertises.
func typesOf(o offer.Offer) []string { return append(o.Type.W3CTypes(), o.ExtraTypes()...) }

// signCopy signs an accepted offer's claims for the wallet that made the proof.
func (s *Service) signCopy(signer jws.Signer, v Version, o offer.Offer, c Copy, holder keyproof.Proof) (json.RawMessage, error) {
	issuer, entry := s.keys.DID(o.Org), statusbits.Entry{URI: s.statusLists.URL(o.Org, c.List), Index: c.Index}
	if c.Format == format.SDJWT {
		typ := sdjwt.Current
		if v != Final {
			typ = sdjwt.Draft13
		}
		return quoted(sdjwt.Issue(signer, typ, sdjwt.Credential{
			Issuer: issuer, Type: o.Type.VCT(s.Site, o.Org), Holder: holder.JWK, Claims: o.Claims,
			IssuedAt: c.IssuedAt, ExpiresAt: o.ExpiresAt, Status: entry,
		}))
	}
	content := vc.Credential{
		ID: "urn:uuid:" + string(c.ID), Issuer: issuer, Type: o.Type.W3CTypes()[1], ExtraTypes: o.ExtraTypes(), Names: o.Names,
		Subject: holder.DID, Claims: o.Claims, IssuedAt: c.IssuedAt, ExpiresAt: o.ExpiresAt, Status: entry,
	}
	if c.Format == format.LDPVC {
		return vc.IssueLDP(signer, content)
	}
	return quoted(vc.IssueJWT(signer, content))
}

func quoted(token string, err error) (json.RawMessage, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(token)
}
