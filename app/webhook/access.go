package webhook

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// Action is what happened to an access credential.
type Action string

const (
	Create  Action = "CREATE"
	Update  Action = "UPDATE"
	Destroy Action = "DESTROY"
)

// Change is a notice in the access style, which names a resource and leaves the receiver to fetch it.
type Change struct {
	Action     Action `json:"action"`
	Resource   string `json:"resource"` // an absolute URL
	ResourceID string `json:"resource_id"`
	// AccountID is a string or a number, as the access API has it.
	AccountID any `json:"account_id"`
}

// body is a list of one notice, or an empty list for a test. The ack token is the delivery's id.
func (c Change) body(delivery DeliveryID) ([]byte, error) {
	type notice struct {
		Change
		ResourceType string     `json:"resource_type"`
		AckToken     DeliveryID `json:"ack_token"`
	}
	if c.Action == "" {
		return []byte("[]"), nil
	}
	return json.Marshal([]notice{{Change: c, ResourceType: "PersonCredential", AckToken: delivery}})
}

// Acknowledge notes that a resource was fetched, on the notices sent about it: all of them, or the one with
// ackToken if that is given. It stops no retry, since whoever fetched it may not be the receiver.
func (s *Service) Acknowledge(ctx context.Context, org id.Org, resourceID, ackToken string) error {
	_, err := s.DB.ExecContext(ctx, `UPDATE webhook_deliveries SET acknowledged_at = ?0
		WHERE ref = ?1 AND org_id = ?2 AND event = ?3 AND acknowledged_at IS NULL AND round + round_attempts > 0 AND ?4 IN ('', id::text)`,
		s.Now(), resourceID, org, AccessCredential, ackToken)
	if err != nil {
		return fmt.Errorf("acknowledge notices: %w", err)
	}
	return nil
}
