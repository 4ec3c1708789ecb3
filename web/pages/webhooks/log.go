package webhooks

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/views/ui"
	views "github.com/laurel-portal/laurel/views/webhooks"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) webhookLogRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Webhook.Route(), route.Admins, p.webhookPage),
		route.Post(address.WebhookTest.Route(), route.Admins, p.testWebhook),
		route.Post(address.WebhookResend.Route(), route.Admins, p.resendFailedWebhooks),
		route.Get(address.Delivery.Route(), route.Admins, p.webhookDeliveryPage),
		route.Get(address.DeliveryProgress.Route(), route.Admins, p.webhookDeliveryProgress).Polled(),
		route.Post(address.DeliveryResend.Route(), route.Admins, p.resendWebhook),
	}
}

func webhookDeliveryID(c *route.Call) webhook.DeliveryID {
	return route.ID[webhook.DeliveryID](c, "delivery_id")
}

func (p pages) webhookPage(c *route.Call) error {
	page := views.Log{Form: kit.Filters(c)}
	var err error
	page.Endpoint, err = p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
	if err != nil {
		return err
	}
	list, err := p.Webhooks.Deliveries(c.Ctx, c.Actor, page.Endpoint.ID, webhook.State(c.Query("status")), kit.Window(c))
	if err != nil {
		return err
	}
	page.Deliveries = kit.Paged(c, list)
	page.Keys, err = p.takeWebhookKeys(c, page.Endpoint)
	if err != nil {
		return err
	}
	return p.Show(c, "Webhook to "+page.Endpoint.Host(), views.LogPage(page))
}

func (p pages) testWebhook(c *route.Call) error {
	d, err := p.Webhooks.SendTest(c.Ctx, c.Actor, webhookID(c))
	return p.Finish(c, err, p.webhookPage, address.Delivery.For(string(d.Endpoint), string(d.ID)), "")
}

func (p pages) resendFailedWebhooks(c *route.Call) error {
	count, err := p.Webhooks.SendFailedAgain(c.Ctx, c.Actor, webhookID(c))
	return p.Finish(c, err, p.webhookPage, address.Webhook.For(string(webhookID(c))), "Sending "+ui.Plural(count, "delivery", "deliveries")+" again.")
}

func (p pages) resendWebhook(c *route.Call) error {
	d, err := p.Webhooks.SendAgain(c.Ctx, c.Actor, webhookID(c), webhookDeliveryID(c))
	return p.Finish(c, err, p.webhookDeliveryPage, address.Delivery.For(string(d.Endpoint), string(d.ID)), "")
}

func (p pages) webhookDeliveryPage(c *route.Call) error {
	var page views.Delivery
	var err error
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
	return p.Show(c, "Delivery of "+string(page.Delivery.Kind), views.DeliveryPage(page))
}

// webhookDeliveryProgress answers 204 while the open page is still true.
func (p pages) webhookDeliveryProgress(c *route.Call) error {
	d, err := p.Webhooks.Delivery(c.Ctx, c.Actor, webhookID(c), webhookDeliveryID(c))
	if err != nil {
		return err
	}
	if c.Query("phase") == views.Phase(d) {
		return c.NoContent()
	}
	return p.Fragment(c, views.Attempts(d), ui.Announce(views.Standing(p.ViewContext(c, c.Actor.Org), d)))
}
