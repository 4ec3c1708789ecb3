package register

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/route"
)

func (h handlers) file(of grant.FileMaker) route.Handler {
	return func(c *route.Call) error {
		g, err := h.Grants.Keepable(c.Ctx, c.Actor, route.ID[id.Grant](c, "grant_id"))
		if err != nil {
			return err
		}
		return c.Attach(of(c.Ctx, c.Actor.Source(), g))
	}
}

type wireCard struct {
	URL  string `json:"url"`
	Code string `json:"code"`
}

func (h handlers) newCard(c *route.Call) error {
	made, err := h.Cards.Replace(c.Ctx, c.Actor, route.ID[id.Person](c, "person_id"))
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, wireCard{URL: made.Link, Code: made.Code})
}
