package proof

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/web/route"
)

func (h handlers) readDecision(c *route.Call) ([]byte, error) {
	return h.Receipts.Event(c.Ctx, c.Actor, route.AsID[receipt.ID](strings.TrimPrefix(c.Param("decision_id"), "urn:uuid:")))
}

func (h handlers) decisionEvent(c *route.Call) error {
	event, err := h.readDecision(c)
	if err != nil {
		return err
	}
	c.Data(http.StatusOK, "application/json", event)
	return nil
}

func (h handlers) decisionCredential(c *route.Call) error {
	raw, err := h.readDecision(c)
	if err != nil {
		return err
	}
	var event receipt.Event
	if err := json.Unmarshal(raw, &event); err != nil {
		return fmt.Errorf("read the signed receipt: %w", err)
	}
	c.Data(http.StatusOK, "application/json", event.Credential)
	return nil
}
