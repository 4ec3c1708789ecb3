package wallet

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type credentialOffer struct {
	Issuer         string               `json:"credential_issuer"`
	Configurations []string             `json:"credential_configuration_ids,omitempty"`
	Credentials    []string             `json:"credentials,omitempty"` // draft 11
	Grants         map[string]codeGrant `json:"grants"`
}

type codeGrant struct {
	Code        secret.Token `json:"pre-authorized_code"`
	TxCode      *txCode      `json:"tx_code,omitempty"`
	PINRequired *bool        `json:"user_pin_required,omitempty"` // draft 11
}

type txCode struct {
	InputMode   string `json:"input_mode"`
	Length      int    `json:"length"`
	Description string `json:"description"`
}

func (e edition) offer(c *route.Call) error {
	found, err := e.Issuance.ReadOffer(c.Ctx, e.issuer(c), secret.Token(c.Param("attempt")))
	if err != nil {
		return err
	}
	body := credentialOffer{Issuer: e.issuer(c).URL(e.Site)}
	grant := codeGrant{Code: found.Code}
	if e.version == issuance.Draft11 {
		body.Credentials = []string{found.Configuration}
		grant.PINRequired = &found.NeedsTxCode
	} else {
		body.Configurations = []string{found.Configuration}
		if found.NeedsTxCode {
			grant.TxCode = &txCode{"numeric", offer.TxCodeDigits, "Enter the six digits that the issuer gave you."}
		}
	}
	body.Grants = map[string]codeGrant{preAuthorizedGrant: grant}
	return c.OK(body)
}

// legacyNonce is how the drafts, which have no nonce endpoint, hand out nonces.
type legacyNonce struct {
	Nonce     secret.Token `json:"c_nonce,omitempty"`
	ExpiresIn int          `json:"c_nonce_expires_in,omitempty"`
}

func (e edition) legacyNonce(c *route.Call) legacyNonce {
	if e.version == issuance.Final {
		return legacyNonce{}
	}
	return legacyNonce{e.Issuance.Nonce(e.issuer(c)), int(issuance.NonceLife.Seconds())}
}

type tokenResponse struct {
	AccessToken secret.Token `json:"access_token"`
	TokenType   string       `json:"token_type"`
	ExpiresIn   int          `json:"expires_in"`
	legacyNonce
}

func (e edition) token(c *route.Call) error {
	if err := c.ParseForm(); err != nil {
		return err
	}
	form := c.Request.PostForm
	switch {
	case form.Get("grant_type") == "":
		return fault.Invalid("The request must be a form with a grant_type.")
	case form.Get("grant_type") != preAuthorizedGrant:
		return fault.Invalid("Only the pre-authorized code grant is supported.").WithCode("unsupported_grant_type")
	case len(form["pre-authorized_code"]) != 1 || form.Get("pre-authorized_code") == "":
		return fault.Invalid("The request must have one pre-authorized_code.")
	}
	token, err := e.Issuance.Exchange(c.Ctx, e.issuer(c), secret.Token(form.Get("pre-authorized_code")), cmp.Or(form.Get("tx_code"), form.Get("user_pin")))
	if err != nil {
		return err
	}
	return c.OK(tokenResponse{token, "Bearer", int(issuance.TokenLife.Seconds()), e.legacyNonce(c)})
}

func (e edition) nonce(c *route.Call) error {
	if err := e.requireOrg(c); err != nil {
		return err
	}
	return c.OK(legacyNonce{Nonce: e.Issuance.Nonce(e.issuer(c))})
}

func (e edition) notification(c *route.Call) error {
	var body struct {
		ID          string                `json:"notification_id"`
		Event       issuance.Notification `json:"event"`
		Description string                `json:"event_description"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return recode(err, issuance.InvalidNotification)
	}
	if err := e.Issuance.Notify(c.Ctx, e.issuer(c), c.BearerToken(), route.AsID[issuance.CopyID](body.ID), body.Event, body.Description); err != nil {
		return err
	}
	return c.NoContent()
}

// recode gives a fault the error code that the endpoint has for it.
func recode(err error, code fault.Code) error {
	if refusal := fault.As(err); refusal != nil {
		return refusal.WithCode(code)
	}
	return err
}
