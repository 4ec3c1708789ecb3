package verification

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// issuerID is a W3C issuer: a URI, or an object with an id.
type issuerID string

func (i *issuerID) UnmarshalJSON(raw []byte) error {
	if !bytes.HasPrefix(raw, []byte("{")) {
		return json.Unmarshal(raw, (*string)(i))
	}
	var object struct {
		ID string `json:"id"`
	}
	if err := json.Unmarshal(raw, &object); err != nil {
		return err
	}
	*i = issuerID(object.ID)
	return nil
}

// ClaimedIssuer reads who a credential says issued it, or "". It checks nothing, and so can name another
// issuer even when their algorithm or context is one that Laurel does not know.
func ClaimedIssuer(raw []byte) string {
	if !bytes.HasPrefix(raw, []byte("{")) {
		parts := strings.SplitN(string(raw), ".", 3)
		if len(parts) < 3 {
			return ""
		}
		raw, _ = base64.RawURLEncoding.DecodeString(parts[1]) // what is not JSON is refused below
	}
	type named struct {
		Issuer issuerID `json:"issuer"`
	}
	var outline struct {
		named
		Iss        issuerID `json:"iss"`
		VC         named    `json:"vc"`
		Credential named    `json:"credential"`
	}
	_ = json.Unmarshal(raw, &outline) // a member of another shape names no issuer, and the others are still read
	issuer := string(cmp.Or(outline.Credential.Issuer, outline.Issuer, outline.Iss, outline.VC.Issuer))
	if len(issuer) > 2000 || !fault.IsText(issuer) {
		return ""
	}
	return issuer
}

// orgOf finds the organisation of this installation that a DID names.
func (s *Service) orgOf(ctx context.Context, issuer string) (org account.Org, ours bool, err error) {
	slug := issuer[strings.LastIndexByte(issuer, ':')+1:]
	org, err = s.accounts.OrgBySlug(ctx, slug)
	if fault.Is(err, fault.KindNotFound) {
		return account.Org{}, false, nil
	}
	if err != nil {
		return account.Org{}, false, err
	}
	return org, s.keys.DID(org) == issuer, nil
}
