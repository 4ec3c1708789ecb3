package issuance

import (
	"encoding/json"
	"fmt"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
)

// signCopy signs the grant of an accepted offer for the wallet that made the proof.
func (s *Service) signCopy(keys keyring.Current, v Version, o offer.Offer, c Copy, holder keyproof.Proof) (json.RawMessage, error) {
	g := o.Grant
	g.Type = o.Type
	codec := c.Format.Codec()
	signer, err := s.keys.SignerAmong(keys, o.Org, keyring.AlgorithmOf(c.Format))
	if err != nil {
		return nil, err
	}
	signed, err := codec.Issue(signer, format.Content{
		ID: "urn:uuid:" + string(c.ID), Issuer: s.keys.DID(o.Org),
		Type: o.Type.Names(s.Site, o.Org), ExtraTypes: o.ExtraTypes(), Names: o.Names,
		HolderKey: holder.JWK, HolderDID: holder.DID, Claims: g.SignedClaims(),
		IssuedAt: c.IssuedAt, ExpiresAt: g.ExpiresAt,
		Status:   statusbits.Entry{URI: s.statusLists.URL(o.Org, c.List), Index: c.Index},
		ForDraft: v != Final,
	})
	if err != nil {
		return nil, fmt.Errorf("sign the copy as %s: %w", c.Format, err)
	}
	return signed, nil
}
