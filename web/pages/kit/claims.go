package kit

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

// ClaimValues fills a form's claim fields.
func ClaimValues(definitions grant.Definitions, claims grant.Claims) url.Values {
	v := url.Values{}
	for _, d := range definitions {
		v.Set(d.Field(), d.ToText(claims[d.Name]))
	}
	return v
}

// AttachImage keeps the image of a show.ClaimImageField, and puts its address into the posted form as the chosen claim.
// If the form is then refused, it comes back with the address, so the file need not be chosen again.
func (k *Kit) AttachImage(c *route.Call, t grant.Type) error {
	files, err := c.Uploads("image", upload.AsImage, 1)
	if len(files) == 0 {
		return err
	}
	claim, defined := show.TextClaims(t.Claims).Find(c.PostForm("image_claim"))
	if !defined {
		return fault.Field("image_claim", "Choose the claim that the image fills.")
	}
	file, err := k.Offers.UploadImage(c.Ctx, c.Actor, files[0])
	if err != nil {
		return err
	}
	c.Request.PostForm.Set(claim.Field(), upload.ImageURL(k.Site, file))
	return nil
}

// PostedClaims reads a type's claim fields, with any image that was attached.
func PostedClaims(c *route.Call, t grant.Type) grant.Claims {
	return t.Claims.FromForm(c.Request.PostForm.Get)
}

// StatementValues fills a form's fields for a holder's name, the facts and the claims.
func StatementValues(definitions grant.Definitions, s grant.Statement) url.Values {
	v := ClaimValues(definitions, s.Claims)
	v.Set(grant.HolderNameField, s.HolderName)
	v.Set(grant.ObtainedOnField, string(s.ObtainedOn))
	v.Set(grant.LastDayField, string(s.LastDay))
	v.Set(grant.AwardedByField, s.AwardedBy)
	v.Set(grant.NumberField, s.Number)
	return v
}

// PostedFacts reads the fields of show.DateFields and show.AwardFields.
func PostedFacts(c *route.Call) grant.Facts { return grant.FactsFromForm(c.PostForm) }

// RequireNoBar keeps a form from offering a type to someone for whom it is suspended. If it was revoked,
// the form comes back once, to say so and to ask for show.GiveAgain.
func (k *Kit) RequireNoBar(c *route.Call, t grant.Type, email, name string) error {
	email = fault.CleanEmail(email)
	bar, err := k.Offers.BarAgainst(c.Ctx, c.Actor, t, offer.Addressee{Email: email, Name: name})
	if err != nil {
		return err
	}
	since := c.Actor.Org.Date(bar.Since)
	switch {
	case bar.Status == grant.Suspended:
		return fault.Field("email", "The %s credential of %s has been suspended since %s. Reinstate or revoke that one first.", t.Label, email, since)
	case bar.Status == grant.Revoked && !Ticked(c, show.GiveAgainField):
		revoked, err := k.Grants.Grant(c.Ctx, c.Actor, bar.Grant)
		if err != nil {
			return err
		}
		if revoked.RevocationReason == "" {
			return fault.Field(show.GiveAgainField, "The %s credential of %s was revoked on %s. Tick the box to give it again.", t.Label, email, since)
		}
		return fault.Field(show.GiveAgainField, "The %s credential of %s was revoked on %s: “%s”. Tick the box to give it again.",
			t.Label, email, since, revoked.RevocationReason)
	}
	return nil
}
