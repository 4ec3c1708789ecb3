package proof

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) receiptRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Receipt.Route(), route.Readers, p.downloadReceipt),
	}
}

// downloadReceipt gives the signed event of a decision, by its own id or its offer's.
func (p pages) downloadReceipt(c *route.Call) error {
	event, err := p.Receipts.Event(c.Ctx, c.Actor, route.ID[receipt.ID](c, "decision_id"))
	if err != nil {
		return err
	}
	c.Download("decision.json", "application/json")
	c.Data(http.StatusOK, "application/json", event)
	return nil
}
