package mail

import (
	"context"
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// RefOf returns what an organisation's message of a topic was about, given its Message-ID. It is "" for one that we do not know.
func (o *Outbox) RefOf(ctx context.Context, org id.Org, topic Topic, messageID string) (ref string, err error) {
	local, _, _ := strings.Cut(strings.Trim(messageID, "<> "), "@")
	if !id.Valid(local) {
		return "", nil
	}
	err = o.db.QueryRowContext(ctx, "SELECT coalesce((SELECT ref FROM mail_messages WHERE id = ? AND org_id = ? AND topic = ?), '')", local, org, topic).Scan(&ref)
	if err != nil {
		return "", fmt.Errorf("look up the message: %w", err)
	}
	return ref, nil
}
