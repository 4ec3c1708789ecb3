package wallet

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/web/route"
)

func (h *handlers) didDocument(c *route.Call) error {
	org, err := h.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	document, err := h.Keys.Document(c.Ctx, org)
	if err != nil {
		return err
	}
	return c.OK(document)
}

func (h *handlers) statusList(c *route.Call) error {
	list, err := h.StatusLists.List(c.Ctx, c.Param("slug"), route.ID[statuslist.ListID](c, "list_id"))
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, list.MediaType, list.Body)
	return nil
}

// typeDocument is the type metadata of SD-JWT VC, served at a type's vct.
type typeDocument struct {
	VCT         string `json:"vct"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
}

func (h *handlers) typeMetadata(c *route.Call) error {
	org, err := h.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	t, err := h.Grants.Type(c.Ctx, org.ID, c.Param("value"))
	if err != nil {
		return err
	}
	return c.OK(typeDocument{t.VCT(h.Site, org), t.Label, t.Description})
}
