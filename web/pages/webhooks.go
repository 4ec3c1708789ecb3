package pages

import (
	"encoding/json"
	"net/url"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/views/webhooks"
	"github.com/laurel-portal/laurel/web/route"
)

// newWebhookKeysCookie carries new keys across the 303, to be shown once.
var newWebhookKeysCookie = cookie{"laurel_webhook_keys", 60}

type newWebhookKeys struct {
	Endpoint webhook.EndpointID
	Keys     webhook.Keys
}

func (p *Pages) webhookRoutes() []route.Route {
	const one = webhooks.ListPath + "/:webhook_id"
	return []route.Route{
		route.Get(webhooks.ListPath, route.Admins, p.webhooksPage),
		route.Get(webhooks.ListPath+"/new", route.Admins, p.newWebhookPage),
		route.Post(webhooks.ListPath+"/new", route.Admins, p.createWebhook),
		route.Get(one+"/edit", route.Admins, p.editWebhookPage),
		route.Post(one+"/edit", route.Admins, p.updateWebhook),
		route.Get(one+"/rotate", route.Admins, p.confirmWebhook("Replace the secret", webhooks.ConfirmRotate)),
		route.Post(one+"/rotate", route.Admins, p.rotateWebhook),
		route.Get(one+"/delete", route.Admins, p.confirmWebhook("Delete a webhook", webhooks.ConfirmDelete)),
		route.Post(one+"/delete", route.Admins, p.deleteWebhook),
		route.Post(one+"/pause", route.Admins, p.pauseWebhook(true, "The webhook is paused. Events are held until you resume it.")),
		route.Post(one+"/resume", route.Admins, p.pauseWebhook(false, "The webhook is resumed, and what was held is being sent.")),
	}
}

func webhookID(c *route.Call) webhook.EndpointID {
	return route.ID[webhook.EndpointID](c, "webhook_id")
}

func webhookInput(c *route.Call) webhook.Input {
	return webhook.Input{URL: c.PostForm("url"), Events: posted[webhook.Kind](c, "events"), Style: webhook.Style(c.PostForm("style"))}
}

func (p *Pages) webhooksPage(c *route.Call) error {
	endpoints, err := p.Webhooks.Endpoints(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.showSettings(c, "Webhooks", webhooks.ListPage(endpoints))
}

func (p *Pages) newWebhookPage(c *route.Call) error {
	return p.show(c, "Add a webhook", webhooks.NewPage(form(c, values("style", string(webhook.Standard)))))
}

func (p *Pages) createWebhook(c *route.Call) error {
	e, keys, err := p.Webhooks.Create(c.Ctx, c.Actor, webhookInput(c))
	if err == nil {
		err = p.carryWebhookKeys(c, e, keys)
	}
	return p.finish(c, err, p.newWebhookPage, webhooks.Path(e.ID), "The webhook is added.")
}

func (p *Pages) carryWebhookKeys(c *route.Call, e webhook.Endpoint, keys webhook.Keys) error {
	text, _ := json.Marshal(newWebhookKeys{e.ID, keys}) // strings always encode
	return p.writeCookie(c, newWebhookKeysCookie, string(text))
}

// takeWebhookKeys returns the keys that were just made for an endpoint, or none.
func (p *Pages) takeWebhookKeys(c *route.Call, e webhook.Endpoint) (webhook.Keys, error) {
	var carried newWebhookKeys
	if json.Unmarshal([]byte(p.readCookie(c, newWebhookKeysCookie)), &carried) != nil || carried.Endpoint != e.ID {
		return webhook.Keys{}, nil
	}
	return carried.Keys, p.writeCookie(c, newWebhookKeysCookie, "")
}

func (p *Pages) editWebhookPage(c *route.Call) error {
	e, err := p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
	if err != nil {
		return err
	}
	saved := url.Values{"url": {e.URL}, "events": slice.Map(e.Events, func(k webhook.Kind) string { return string(k) })}
	return p.show(c, "Edit a webhook", webhooks.EditPage(e, form(c, saved)))
}

func (p *Pages) updateWebhook(c *route.Call) error {
	_, err := p.Webhooks.Update(c.Ctx, c.Actor, webhookID(c), webhookInput(c))
	return p.finish(c, err, p.editWebhookPage, webhooks.Path(webhookID(c)), "The webhook is saved.")
}

func (p *Pages) confirmWebhook(title string, body func(webhook.Endpoint) templ.Component) route.Handler {
	return func(c *route.Call) error {
		e, err := p.Webhooks.Endpoint(c.Ctx, c.Actor, webhookID(c))
		if err != nil {
			return err
		}
		return p.show(c, title, body(e))
	}
}

func (p *Pages) rotateWebhook(c *route.Call) error {
	e, keys, err := p.Webhooks.Rotate(c.Ctx, c.Actor, webhookID(c))
	if err == nil {
		err = p.carryWebhookKeys(c, e, keys)
	}
	return p.finish(c, err, p.webhookPage, webhooks.Path(e.ID), "The secret is replaced.")
}

func (p *Pages) deleteWebhook(c *route.Call) error {
	return p.finish(c, p.Webhooks.Delete(c.Ctx, c.Actor, webhookID(c)), p.webhookPage, webhooks.ListPath, "The webhook is deleted.")
}

func (p *Pages) pauseWebhook(paused bool, flash string) route.Handler {
	return func(c *route.Call) error {
		e, err := p.Webhooks.SetPaused(c.Ctx, c.Actor, webhookID(c), paused)
		return p.finish(c, err, p.webhookPage, webhooks.Path(e.ID), flash)
	}
}
