package pages

import (
	"net/http"
	"slices"

	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) proofRoutes() []route.Route {
	return slices.Concat(p.webhookRoutes(), p.webhookLogRoutes(), p.walletCheckRoutes(), p.verifyRoutes(), []route.Route{
		route.Get("/review/decisions/:decision_id", route.Readers, p.downloadDecision),
	})
}

// downloadDecision gives the signed event of a decision, by its own id or its offer's.
func (p *Pages) downloadDecision(c *route.Call) error {
	event, err := p.Receipts.Event(c.Ctx, c.Actor, route.ID[receipt.ID](c, "decision_id"))
	if err != nil {
		return err
	}
	c.Download("decision.json", "application/json")
	c.Data(http.StatusOK, "application/json", event)
	return nil
}
