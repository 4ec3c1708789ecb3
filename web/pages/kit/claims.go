package kit

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/grant"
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
	files, err := c.Files("image")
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
