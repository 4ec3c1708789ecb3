package invitations

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type redeemResult struct {
	Type           string `json:"type"`
	OfferURL       string `json:"credentialOfferUrl,omitempty"`
	Correlation    string `json:"correlationId,omitempty"`
	CredentialType string `json:"credentialType,omitempty"`
	DispatchURL    string `json:"dispatchUrl,omitempty"`
	PublicMessage  string `json:"publicMessage,omitempty"`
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
		return errNoToken
	}
	if !isAbsoluteURL(body.BaseURL) {
		return fault.Field("redemptionBaseUrl", "redemptionBaseUrl must be an absolute URL, such as %s.", h.Site)
	}
	r, err := h.Invitations.Look(c.Ctx, body.Token)
	if err != nil {
		return err
	}
	base, err := h.SSO.CheckBase(c.Ctx, r.Invitation.Org, body.BaseURL)
	if err != nil {
		return err
	}
	r, err = h.Invitations.Redeem(c.Ctx, body.Token, issuance.Final)
	if err != nil {
		return err
	}
	result, err := h.nextStep(c, body.Token, base, r)
	if err != nil {
		return err
	}
	return c.OK(result)
}

func isAbsoluteURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil {
		return false
	}
	return u.Host != ""
}

func (h handlers) nextStep(c *route.Call, token secret.Token, base string, r invitation.Redemption) (redeemResult, error) {
	switch {
	case r.Invitation.Used():
		return redeemResult{Type: "ERROR", PublicMessage: h.usedMessage(r.Invitation).In(message.LanguageOf(c.Ctx))}, nil
	case r.Refusal() != nil:
		return redeemResult{}, r.Refusal()
	case r.Mismatch:
		return redeemResult{}, invitation.ErrMismatch
	case r.Check != offer.NoCheck:
		check, err := h.Invitations.BeginCheck(c.Ctx, token, base)
		return redeemResult{Type: "IDV_REDIRECT", DispatchURL: h.Site.URL(check.Path())}, err
	case r.Invitation.Action == invitation.PresentCredential:
		return redeemResult{Type: "RENDER_QR", OfferURL: r.Request.URI, Correlation: r.Request.ID, CredentialType: r.Offer.Type.Value}, nil
	case r.Invitation.Action == invitation.FoundOrganisation: // the only step that the result can name which leaves for a page
		return redeemResult{Type: "IDV_REDIRECT", DispatchURL: h.Invitations.Link(token)}, nil
	}
	return redeemResult{Type: "RENDER_QR", OfferURL: r.Started.URI, Correlation: string(r.Started.Token), CredentialType: r.Offer.Type.Value}, nil
}

// usedMessage is for the caller to show to the recipient.
func (h handlers) usedMessage(i invitation.Invitation) message.Message {
	switch {
	case i.Shared():
		return message.New("Every place on this invitation has been taken. If one is yours, your own link is in your email.")
	case i.Action == invitation.VerifyIdentity:
		return message.New("Thank you. Your identity is confirmed, and there is nothing more to do.")
	case i.Action == invitation.PresentCredential:
		return message.New("Thank you. Your credential has been checked, and there is nothing more to do.")
	case i.Action == invitation.FoundOrganisation:
		return message.New("This organisation has already been set up. Sign in at %s.", h.Site)
	}
	return message.New("This credential has already been added to a wallet. To add it to another, sign in at %s.", h.Site)
}

func (h handlers) callback(c *route.Call) error {
	var body struct {
		Token  secret.Token      `json:"token"`
		Params map[string]string `json:"callbackParams"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Token == "" {
		return errNoToken
	}
	if body.Params == nil {
		return fault.Field("callbackParams", "callbackParams is required.")
	}
	resume, err := h.Invitations.Callback(c.Ctx, body.Token, body.Params["state"], body.Params["code"])
	if err != nil {
		return err
	}
	return c.OK(map[string]string{"resumeUrl": resume})
}
