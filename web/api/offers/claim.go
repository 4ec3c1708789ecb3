package offers

import (
	"cmp"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type claimCode struct {
	URI           string    `json:"uri"`
	ExpiresAt     time.Time `json:"expiresAt,omitzero"` // the credential's
	CodeExpiresAt time.Time `json:"codeExpiresAt"`
}

func (h handlers) answerCode(c *route.Call, start func(issuance.Version) (invitation.ClaimCode, error)) error {
	version, known := issuance.ParseDraft(c.Query("draft"))
	if !known {
		return fault.Field("draft", "draft must be 13 or 11. Leave it out for OpenID4VCI 1.0.")
	}
	code, err := start(version)
	if err != nil {
		return err
	}
	return c.OK(claimCode{URI: code.URI, ExpiresAt: code.Offer.Expiry(h.Now()).UTC(), CodeExpiresAt: code.ExpiresAt.UTC()})
}

func (h handlers) claim(c *route.Call) error {
	return h.answerCode(c, func(v issuance.Version) (invitation.ClaimCode, error) {
		return h.Invitations.ClaimCode(c.Ctx, c.Actor, offerID(c), v)
	})
}

func (h handlers) claimWithPass(c *route.Call) error {
	pass := cmp.Or(secret.Token(c.Query("pass")), secret.Token(c.GetHeader("pass")), c.BearerToken())
	return h.answerCode(c, func(v issuance.Version) (invitation.ClaimCode, error) {
		return h.Invitations.ClaimCodeWithPass(c.Ctx, offerID(c), pass, v)
	})
}

func (h handlers) reissueTxCode(c *route.Call) error {
	code, err := h.Offers.ReissueTxCode(c.Ctx, c.Actor, offerID(c))
	if err != nil {
		return err
	}
	return c.OK(struct {
		Code string `json:"txCodeValue"`
	}{code})
}

func (h handlers) status(c *route.Call) error {
	p, err := h.Invitations.Progress(c.Ctx, c.Param("offer_id"))
	if err != nil {
		return err
	}
	return c.OK(struct {
		CreatedAt int64         `json:"createdAt"`
		UpdatedAt int64         `json:"lastUpdatedAt"`
		Step      issuance.Step `json:"status"`
	}{p.CreatedAt.UnixMilli(), p.UpdatedAt.UnixMilli(), p.Step})
}
