package offers

import (
	"strings"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/route"
)

// selection is the body of a call about several offers.
type selection struct {
	IDs []id.Offer `json:"credentialOfferIds"`
}

// check also puts each id in its usual form.
func (s selection) check() error {
	if len(s.IDs) == 0 {
		return fault.Field("credentialOfferIds", "credentialOfferIds must hold the id of at least one offer.")
	}
	for i, text := range s.IDs {
		var valid bool
		s.IDs[i], valid = id.Parse[id.Offer](string(text))
		if !valid {
			return fault.Field("credentialOfferIds", "credentialOfferIds[%d] is not a UUID.", i)
		}
	}
	return nil
}

func (h handlers) update(c *route.Call) error {
	var body struct {
		Email route.Patched[string] `json:"email"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if !body.Email.Sent {
		return h.fetch(c)
	}
	o, err := h.Offers.Readdress(c.Ctx, c.Actor, offerID(c), body.Email.Value)
	if err != nil {
		return err
	}
	return h.answerOffer(c, o)
}

func (h handlers) delete(c *route.Call) error {
	if err := h.Offers.Delete(c.Ctx, c.Actor, offerID(c)); err != nil {
		return err
	}
	return c.NoContent()
}

func (h handlers) revoke(c *route.Call) error {
	var body struct {
		selection
		Reason string `json:"revocationReason"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if err := body.check(); err != nil {
		return err
	}
	if strings.TrimSpace(body.Reason) == "" {
		return fault.Field("revocationReason", "revocationReason is required.")
	}
	offers, err := h.Offers.Revoke(c.Ctx, c.Actor, body.IDs, body.Reason)
	if err != nil {
		return err
	}
	wired, err := h.wireOffers(c, offers...)
	if err != nil {
		return err
	}
	return c.OK(wired)
}

func (h handlers) share(c *route.Call) error {
	var body selection
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if err := body.check(); err != nil {
		return err
	}
	offers, err := h.Invitations.Share(c.Ctx, c.Actor, body.IDs)
	if err != nil {
		return err
	}
	return c.OK(selection{offer.IDs(offers)})
}

func (h handlers) resendRevocation(c *route.Call) error {
	var body struct {
		ID id.Offer `json:"credentialOfferId"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	var valid bool
	body.ID, valid = id.Parse[id.Offer](string(body.ID))
	if !valid {
		return fault.Field("credentialOfferId", "credentialOfferId must be the id of an offer.")
	}
	if err := h.Offers.ResendRevocation(c.Ctx, c.Actor, body.ID); err != nil {
		return err
	}
	return c.OK(body)
}
