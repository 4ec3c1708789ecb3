package webhooks

import (
	"encoding/json"
	"net/url"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	views "github.com/laurel-portal/laurel/views/webhooks"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// newWebhookKeysCookie carries new keys across the 303, to be shown once.
var newWebhookKeysCookie = kit.Cookie{Name: "laurel_webhook_keys", MaxAge: 60}

type newWebhookKeys struct {
	Endpoint webhook.EndpointID
	Keys     webhook.Keys
}

func (p pages) webhookRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Webhooks, route.Admins, p.webhooksPage),
		route.Get(address.NewWebhook, route.Admins, p.newWebhookPage),
		route.Post(address.NewWebhook, route.Admins, p.createWebhook),
		route.Get(address.WebhookEdit.Route(), route.Admins, p.editWebhookPage),
		route.Post(address.WebhookEdit.Route(), route.Admins, p.updateWebhook),
		route.Get(address.WebhookRotate.Route(), route.Admins, p.confirmWebhook("Replace the secret", views.ConfirmRotate)),
		route.Post(address.WebhookRotate.Route(), route.Admins, p.rotateWebhook),
		route.Get(address.WebhookDelete.Route(), route.Admins, p.confirmWebhook("Delete a webhook", views.ConfirmDelete)),
		route.Post(address.WebhookDelete.Route(), route.Admins, p.deleteWebhook),
		route.Post(address.WebhookPause.Route(), route.Admins, p.pauseWebhook(true, "The webhook is paused. Events are held until you resume it.")),
		route.Post(address.WebhookResume.Route(), route.Admins, p.pauseWebhook(false, "The webhook is resumed, and what was held is being sent.")),
	}
}

func webhookID(c *route.Call) webhook.EndpointID {
	return route.ID[webhook.EndpointID](c, "webhook_id")
}

func webhookInput(c *route.Call) webhook.Input {
	return webhook.Input{URL: c.PostForm("url"), Events: kit.Posted[webhook.Kind](c, "events"), Style: webhook.Style(c.PostForm("style"))}
}

func (p pages) webhooksPage(c *route.Call) error {
	endpoints, err := p.Webhooks.Endpoints(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.ShowSettings(c, "Webhooks", views.ListPage(endpoints))
}

func (p pages) newWebhookPage(c *route.Call) error {
	return p.Show(c, "Add a webhook", views.NewPage(kit.Form(c, kit.Values("style", string(webhook.Standard)))))
}

func (p pages) createWebhook(c *route.Call) error {
	e, keys, err := p.Webhooks.Create(c.Ctx, c.Actor, webhookInput(c))
	if err == nil {
		err = p.carryWebhookKeys(c, e, keys)
	}
	return p.Finish(c, err, p.newWebhookPage, address.Webhook.For(string(e.ID)), "The webhook is added.")
}

func (p pages) carryWebhookKeys(c *route.Call, e webhook.Endpoint, keys webhook.Keys) error {
	text, _ := json.Marshal(newWebhookKeys{e.ID, keys}) // strings always encode
	return p.WriteCookie(c, newWebhookKeysCookie, string(text))
}

// takeWebhookKeys returns the keys that were just made for an endpoint, or none.
func (p pages) takeWebhookKeys(c *route.Call, e webhook.Endpoint) (webhook.Keys, error) {
	var carried newWebhookKeys
	if json.Unmarshal([]byte(p.ReadCookie(c, newWebhookKeysCookie)), &carried) != nil || carried.Endpoint != e.ID {
		return webhook.Keys{}, nil
	}
	return carried.Keys, p.WriteCookie(c, newWebhookKeysCookie, "")
}

func (p pages) editWebhookPage(c *route.Call) error {
	e, err := p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
	if err != nil {
		return err
	}
	saved := url.Values{"url": {e.URL}, "events": slice.Map(e.Events, func(k webhook.Kind) string { return string(k) })}
	return p.Show(c, "Edit a webhook", views.EditPage(e, kit.Form(c, saved)))
}

func (p pages) updateWebhook(c *route.Call) error {
	_, err := p.Webhooks.Update(c.Ctx, c.Actor, webhookID(c), webhookInput(c))
	return p.Finish(c, err, p.editWebhookPage, address.Webhook.For(string(webhookID(c))), "The webhook is saved.")
}

func (p pages) confirmWebhook(title string, body func(webhook.Endpoint) templ.Component) route.Handler {
	return func(c *route.Call) error {
		e, err := p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
		if err != nil {
			return err
		}
		return p.Show(c, title, body(e))
	}
}

func (p pages) rotateWebhook(c *route.Call) error {
	e, keys, err := p.Webhooks.Rotate(c.Ctx, c.Actor, webhookID(c))
	if err == nil {
		err = p.carryWebhookKeys(c, e, keys)
	}
	return p.Finish(c, err, p.webhookPage, address.Webhook.For(string(e.ID)), "The secret is replaced.")
}

func (p pages) deleteWebhook(c *route.Call) error {
	return p.Finish(c, p.Webhooks.Delete(c.Ctx, c.Actor, webhookID(c)), p.webhookPage, address.Webhooks, "The webhook is deleted.")
}

func (p pages) pauseWebhook(paused bool, flash string) route.Handler {
	return func(c *route.Call) error {
		e, err := p.Webhooks.SetPaused(c.Ctx, c.Actor, webhookID(c), paused)
		return p.Finish(c, err, p.webhookPage, address.Webhook.For(string(e.ID)), flash)
	}
}
