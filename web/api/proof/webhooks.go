package proof

import (
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/route"
)

type endpoint struct {
	ID          webhook.EndpointID   `json:"id"`
	URL         string               `json:"url"`
	Events      []webhook.Kind       `json:"events"`
	Style       webhook.Style        `json:"style"`
	Paused      bool                 `json:"paused"`
	PauseReason *webhook.PauseReason `json:"pauseReason"`
	SucceededAt *time.Time           `json:"lastSucceededAt"`
	FailedAt    *time.Time           `json:"lastFailedAt"`
	CreatedAt   time.Time            `json:"createdAt"`
	*webhook.Keys
}

func wireEndpoint(e webhook.Endpoint) endpoint {
	return endpoint{
		ID: e.ID, URL: e.URL, Events: e.Events, Style: e.Style, Paused: e.Paused(), PauseReason: route.Nullable(e.PauseReason),
		SucceededAt: route.NullableTime(e.SucceededAt), FailedAt: route.NullableTime(e.FailedAt), CreatedAt: e.CreatedAt.UTC(),
	}
}

// answerEndpoint ends a call that gives an endpoint. Keys are nil except when they were just made.
func answerEndpoint(c *route.Call, status int, e webhook.Endpoint, keys *webhook.Keys, err error) error {
	if err != nil {
		return err
	}
	wire := wireEndpoint(e)
	wire.Keys = keys
	return c.WriteJSON(status, wire)
}

func endpointID(c *route.Call) webhook.EndpointID {
	return route.ID[webhook.EndpointID](c, "webhook_id")
}

type endpointBody struct {
	URL    string         `json:"url"`
	Events []webhook.Kind `json:"events"`
	Style  webhook.Style  `json:"style"`
}

func (h handlers) listWebhooks(c *route.Call) error {
	all, err := h.Webhooks.Endpoints(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return c.OK(listOf(paging.Window{Limit: webhook.MaxEndpoints}, paging.List[webhook.Endpoint]{Items: all, Total: len(all)}, wireEndpoint))
}

func (h handlers) createWebhook(c *route.Call) error {
	var body endpointBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	e, keys, err := h.Webhooks.Create(c.Ctx, c.Actor, webhook.Input(body))
	return answerEndpoint(c, http.StatusCreated, e, &keys, err)
}

func (h handlers) getWebhook(c *route.Call) error {
	e, err := h.Webhooks.Endpoint(c.Ctx, c.Actor, endpointID(c))
	return answerEndpoint(c, http.StatusOK, e, nil, err)
}

func (h handlers) updateWebhook(c *route.Call) error {
	e, err := h.Webhooks.Endpoint(c.Ctx, c.Actor, endpointID(c))
	if err != nil {
		return err
	}
	body := endpointBody{URL: e.URL, Events: e.Events, Style: e.Style}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Style != e.Style {
		return fault.Field("style", "A webhook's style cannot change. Add another webhook, and delete this one.")
	}
	e, err = h.Webhooks.Update(c.Ctx, c.Actor, e.ID, webhook.Input(body))
	return answerEndpoint(c, http.StatusOK, e, nil, err)
}

func (h handlers) deleteWebhook(c *route.Call) error {
	if err := h.Webhooks.Delete(c.Ctx, c.Actor, endpointID(c)); err != nil {
		return err
	}
	return c.NoContent()
}

func (h handlers) rotateWebhook(c *route.Call) error {
	e, keys, err := h.Webhooks.Rotate(c.Ctx, c.Actor, endpointID(c))
	return answerEndpoint(c, http.StatusOK, e, &keys, err)
}

func (h handlers) setPaused(paused bool) route.Handler {
	return func(c *route.Call) error {
		e, err := h.Webhooks.SetPaused(c.Ctx, c.Actor, endpointID(c), paused)
		return answerEndpoint(c, http.StatusOK, e, nil, err)
	}
}
