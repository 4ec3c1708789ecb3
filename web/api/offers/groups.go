package offers

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type collectionName struct {
	ID   offer.CollectionID `json:"id"`
	Name string             `json:"name"`
}

type collection struct {
	collectionName
	record
}

func wireCollection(c offer.Collection) collection {
	return collection{collectionName{c.ID, c.Name}, recordOf(c.CreatedBy, c.CreatedAt, c.UpdatedBy, c.UpdatedAt)}
}

func (h handlers) listCollections(c *route.Call) error {
	find := func(q filter.Query) (paging.List[offer.Collection], error) {
		return h.Offers.Collections(c.Ctx, c.Actor, q)
	}
	return envelope.Mapped(h.Site, c, find, wireCollection)
}

func (h handlers) createCollection(c *route.Call) error {
	var body collectionName
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	made, err := h.Offers.SaveCollection(c.Ctx, c.Actor, "", body.Name)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, wireCollection(made))
}

type profileBody struct {
	Name         string  `json:"name"`
	Colour       string  `json:"colour,omitempty"`
	ContactEmail string  `json:"contactEmail,omitempty"`
	Website      string  `json:"website,omitempty"`
	Logo         id.File `json:"logoId,omitempty"`
	Default      bool    `json:"isDefault"`
}

type profile struct {
	ID id.Profile `json:"id"`
	profileBody
	LogoURL string `json:"logoUrl,omitempty"`
	record
}

func (h handlers) wireProfile(p account.Profile) profile {
	return profile{
		ID: p.ID,
		profileBody: profileBody{
			Name: p.Name, Colour: p.Colour, ContactEmail: p.ContactEmail, Website: p.Website, Logo: p.Logo, Default: p.Default,
		},
		LogoURL: upload.ImageURL(h.Site, p.Logo),
		record:  recordOf(p.CreatedBy, p.CreatedAt, p.UpdatedBy, p.UpdatedAt),
	}
}

func (h handlers) listProfiles(c *route.Call) error {
	find := func(q filter.Query) (paging.List[account.Profile], error) {
		return h.Accounts.FindProfiles(c.Ctx, c.Actor.Org.ID, q)
	}
	return envelope.Mapped(h.Site, c, find, h.wireProfile)
}

func (h handlers) createProfile(c *route.Call) error {
	var body profileBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	made, err := h.Accounts.SaveProfile(c.Ctx, c.Actor, "", account.ProfileInput{
		Name: body.Name, Colour: body.Colour, ContactEmail: body.ContactEmail, Website: body.Website,
		Logo: upload.ImageChange{Existing: body.Logo}, MakeDefault: body.Default,
	})
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, h.wireProfile(made))
}
