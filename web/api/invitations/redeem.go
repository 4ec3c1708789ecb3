package invitations

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type redeemResult struct {
	Type           string       `json:"type"`
	OfferURL       string       `json:"credentialOfferUrl,omitempty"`
	Correlation    secret.Token `json:"correlationId,omitempty"`
	CredentialType string       `json:"credentialType,omitempty"`
	PublicMessage  string       `json:"publicMessage,omitempty"`
}

func (h handlers) redeem(c *route.Call) error {
	var body struct {
		Token   secret.Token `json:"token"`
		BaseURL string       `json:"redemptionBaseUrl"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Token == "" {
		return fault.Field("token", "token is required.")
	}
	if !h.ours(body.BaseURL) {
		return fault.Field("redemptionBaseUrl", "redemptionBaseUrl must be %s.", h.Site)
	}
	r, err := h.Invitations.Redeem(c.Ctx, body.Token, issuance.Final)
	if err != nil {
		return err
	}
	switch status := r.Status(); {
	case status.Live():
		return c.OK(redeemResult{Type: "RENDER_QR", OfferURL: r.Started.URI, Correlation: r.Started.Token, CredentialType: r.Offer.Type.Value})
	case status == invitation.Claimed:
		return c.OK(redeemResult{Type: "ERROR", PublicMessage: "This credential has already been added to a wallet. To add it to another, sign in at " + string(h.Site) + "."})
	case status == invitation.Expired:
		return fault.Forbidden("This invitation has expired.")
	}
	return fault.Forbidden("This invitation has been cancelled.")
}

func (h handlers) ours(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	origin, err := core.ParseSite(u.Scheme + "://" + u.Host)
	return err == nil && origin == h.Site
}
