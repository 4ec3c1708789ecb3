package proof

import (
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/route"
)

type delivery struct {
	ID             webhook.DeliveryID `json:"id"`
	Event          webhook.Kind       `json:"event"`
	Status         webhook.State      `json:"status"`
	Attempts       []attempt          `json:"attempts"`
	NextAttemptAt  *time.Time         `json:"nextAttemptAt"`
	AcknowledgedAt *time.Time         `json:"acknowledgedAt"`
	CreatedAt      time.Time          `json:"createdAt"`
	Payload        json.RawMessage    `json:"payload,omitempty"`
}

type attempt struct {
	At         time.Time `json:"at"`
	DurationMS int64     `json:"durationMs"`
	StatusCode *int      `json:"statusCode"`
	Response   string    `json:"response"`
	Error      *string   `json:"error"`
}

func wireDelivery(d webhook.Delivery) delivery {
	attempts := slice.Map(d.Attempts, func(a webhook.Attempt) attempt {
		return attempt{
			At: a.At.UTC(), DurationMS: a.DurationMS, StatusCode: route.Nullable(a.Status), Response: a.Response,
			Error: route.Nullable(a.Problem.Message().String()),
		}
	})
	return delivery{
		ID: d.ID, Event: d.Kind, Status: d.State, Attempts: attempts, CreatedAt: d.CreatedAt.UTC(),
		NextAttemptAt: route.NullableTime(d.NextAttemptAt), AcknowledgedAt: route.NullableTime(d.AcknowledgedAt),
	}
}

func deliveryID(c *route.Call) webhook.DeliveryID {
	return route.ID[webhook.DeliveryID](c, "delivery_id")
}

func (h handlers) listDeliveries(c *route.Call) error {
	w, err := readWindow(c)
	if err != nil {
		return err
	}
	found, err := h.Webhooks.Deliveries(c.Ctx, c.Actor, endpointID(c), webhook.State(c.Query("status")), w)
	if err != nil {
		return err
	}
	return c.OK(listOf(w, found, wireDelivery))
}

func (h handlers) getDelivery(c *route.Call) error {
	d, err := h.Webhooks.Delivery(c.Ctx, c.Actor, endpointID(c), deliveryID(c))
	if err != nil {
		return err
	}
	wire := wireDelivery(d)
	wire.Payload, err = h.Webhooks.Payload(c.Ctx, d)
	if err != nil {
		return err
	}
	return c.OK(wire)
}

func (h handlers) testWebhook(c *route.Call) error {
	d, err := h.Webhooks.SendTest(c.Ctx, c.Actor, endpointID(c))
	if err != nil {
		return err
	}
	return c.OK(wireDelivery(d))
}

func (h handlers) resendDelivery(c *route.Call) error {
	d, err := h.Webhooks.SendAgain(c.Ctx, c.Actor, endpointID(c), deliveryID(c))
	if err != nil {
		return err
	}
	return c.OK(wireDelivery(d))
}
