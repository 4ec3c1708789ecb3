package pages

import (
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/views/webhooks"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) webhookLogRoutes() []route.Route {
	const one = webhooks.ListPath + "/:webhook_id"
	return []route.Route{
		route.Get(one, route.Admins, p.webhookPage),
		route.Post(one+"/test", route.Admins, p.testWebhook),
		route.Post(one+"/resend", route.Admins, p.resendFailedWebhooks),
		route.Get(one+"/deliveries/:delivery_id", route.Admins, p.webhookDeliveryPage),
		route.Get(one+"/deliveries/:delivery_id/progress", route.Admins, p.webhookDeliveryProgress).Polled(),
		route.Post(one+"/deliveries/:delivery_id/resend", route.Admins, p.resendWebhook),
	}
}

func webhookDeliveryID(c *route.Call) webhook.DeliveryID {
	return route.ID[webhook.DeliveryID](c, "delivery_id")
}

func (p *Pages) webhookPage(c *route.Call) (err error) {
	page := webhooks.Log{Form: filters(c)}
	page.Endpoint, err = p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
	if err != nil {
		return err
	}
	list, err := p.Webhooks.Deliveries(c.Ctx, c.Actor, page.Endpoint.ID, webhook.State(c.Query("status")), window(c))
	if err != nil {
		return err
	}
	page.Deliveries = paged(c, list)
	page.Keys, err = p.takeWebhookKeys(c, page.Endpoint)
	if err != nil {
		return err
	}
	return p.show(c, "Webhook to "+page.Endpoint.Host(), webhooks.LogPage(page))
}

func (p *Pages) testWebhook(c *route.Call) error {
	d, err := p.Webhooks.SendTest(c.Ctx, c.Actor, webhookID(c))
	return p.finish(c, err, p.webhookPage, webhooks.DeliveryPath(d), "")
}

func (p *Pages) resendFailedWebhooks(c *route.Call) error {
	count, err := p.Webhooks.SendFailedAgain(c.Ctx, c.Actor, webhookID(c))
	return p.finish(c, err, p.webhookPage, webhooks.Path(webhookID(c)), "Sending "+ui.Plural(count, "delivery", "deliveries")+" again.")
}

func (p *Pages) resendWebhook(c *route.Call) error {
	d, err := p.Webhooks.SendAgain(c.Ctx, c.Actor, webhookID(c), webhookDeliveryID(c))
	return p.finish(c, err, p.webhookDeliveryPage, webhooks.DeliveryPath(d), "")
}

func (p *Pages) webhookDeliveryPage(c *route.Call) (err error) {
	var page webhooks.Delivery
	page.Endpoint, err = p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
	if err != nil {
		return err
	}
	page.Delivery, err = p.Webhooks.Delivery(c.Ctx, c.Actor, page.Endpoint.ID, webhookDeliveryID(c))
	if err != nil {
		return err
	}
	page.Payload, err = p.Webhooks.Payload(c.Ctx, page.Delivery)
	if err != nil {
		return err
	}
	return p.show(c, "Delivery of "+string(page.Delivery.Kind), webhooks.DeliveryPage(page))
}

// webhookDeliveryProgress answers 204 while the open page is still true.
func (p *Pages) webhookDeliveryProgress(c *route.Call) error {
	d, err := p.Webhooks.Delivery(c.Ctx, c.Actor, webhookID(c), webhookDeliveryID(c))
	if err != nil {
		return err
	}
	if c.Query("phase") == webhooks.Phase(d) {
		return c.NoContent()
	}
	return p.fragment(c, webhooks.Attempts(d), ui.Announce(webhooks.Standing(p.viewContext(c, c.Actor.Org), d)))
}
