package offers

import (
	"encoding/json"
	"fmt"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/route"
)

type createBody struct {
	Slug       string `json:"correlationId"`
	Profile    string `json:"organisationProfileId"`
	Collection string `json:"credentialOfferCollectionId"`
	// Items are decoded one by one, so that a refusal can say which is wrong.
	Items []json.RawMessage `json:"credentialOffers"`
}

type createItem struct {
	Type  string `json:"credentialId"`
	Email string `json:"email"`
	Name  string `json:"recipientName"`
	grant.Facts
	Claims      grant.Claims `json:"claims"`
	Names       []string     `json:"credentialNames"`
	Types       []string     `json:"credentialTypes"`
	Expires     string       `json:"expirationDate"`
	ReferenceID string       `json:"referenceId"`
	InternalID  string       `json:"internalId"`
	TxCode      bool         `json:"txCode"`
}

func (b createBody) check(slug string) error {
	var c fault.Check
	if b.Slug != slug {
		c.Add("correlationId", "correlationId must be %s, the organisation that your token belongs to.", slug)
	}
	if !id.Valid(b.Profile) {
		c.Add("organisationProfileId", "organisationProfileId must be the id of a profile. GET %s lists them.", profilesPath)
	}
	if len(b.Items) == 0 {
		c.Add("credentialOffers", "credentialOffers must hold at least one offer.")
	}
	return c.Err()
}

func (h handlers) create(c *route.Call) error {
	var body createBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if err := body.check(c.Actor.Org.Slug); err != nil {
		return err
	}
	making := offer.Making{Profile: route.AsID[id.Profile](body.Profile), Collection: route.AsID[offer.CollectionID](body.Collection)}
	references := make([]string, len(body.Items))
	for i, raw := range body.Items {
		var item createItem
		called := fmt.Sprintf("credentialOffers[%d]", i)
		if raw[0] != '{' {
			return fault.Invalid("%s must be an object.", called)
		}
		if err := route.DecodeJSON(raw, &item); err != nil {
			return fault.Invalid("%s: %s", called, err)
		}
		references[i] = item.ReferenceID
		if item.Type == "" {
			return fault.Invalid("%s: credentialId is required. It is the value of a credential type.", called)
		}
		making.Items = append(making.Items, offer.Item{
			Called: called, Type: item.Type, Email: item.Email, Name: item.Name, Claims: item.Claims, Names: item.Names, W3CTypes: item.Types,
			Facts: item.Facts, Expires: item.Expires, InternalID: item.InternalID, TxCode: item.TxCode,
		})
	}
	made, err := h.Offers.Create(c.Ctx, c.Actor, making)
	if err != nil {
		return err
	}
	wired, err := h.wireOffers(c, made.Offers...)
	if err != nil {
		return err
	}
	for i := range wired {
		wired[i].ReferenceID = references[i]
		wired[i].TxCodeValue = made.TxCodes[wired[i].ID]
	}
	return c.OK(wired)
}

func (h handlers) uploadImage(c *route.Call) error {
	if err := c.ParseForm(); err != nil {
		return err
	}
	files, err := c.Uploads("image", upload.AsAPIImage, 1)
	if err != nil {
		return err
	}
	if len(files) != 1 {
		return fault.Field("image", "Send one file as multipart/form-data, in the field image.")
	}
	file, err := h.Offers.UploadImage(c.Ctx, c.Actor, files[0])
	if err != nil {
		return err
	}
	return c.OK(struct {
		ID  id.File `json:"id"`
		URL string  `json:"url"`
	}{file, upload.ImageURL(h.Site, file)})
}
