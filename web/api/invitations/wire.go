package invitations

import (
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/route"
)

type summary struct {
	ID            id.Invitation       `json:"id"`
	Action        invitation.Action   `json:"action"`
	Scope         invitation.Scope    `json:"scope"`
	Target        string              `json:"targetId"`
	Status        invitation.Status   `json:"status"`
	Delivery      invitation.Delivery `json:"deliveryState"`
	Usage         invitation.Usage    `json:"usagePolicy"`
	UsageCount    int                 `json:"usageCount"`
	CreatedAt     time.Time           `json:"createdAt"`
	ExpiresAt     time.Time           `json:"expiresAt"`
	Recipient     *recipientRef       `json:"recipientRef,omitempty"`
	Batch         *id.Batch           `json:"batchId"`
	ClaimedAt     *time.Time          `json:"claimedAt"`
	LastActionAt  *time.Time          `json:"lastActionAt"`
	FailureReason *string             `json:"failureReason"`
	Origin        *invitation.Origin  `json:"originRef"`
}

func summaryOf(i invitation.Invitation) summary {
	return summary{
		ID: i.ID, Action: i.Action, Scope: i.Scope, Target: i.Target, Status: i.Status, Delivery: i.Delivery, Usage: i.Usage(), UsageCount: i.UsageCount,
		CreatedAt: i.CreatedAt.UTC(), ExpiresAt: i.ExpiresAt.UTC(), Recipient: recipientOf(i), Batch: route.Nullable(i.BatchID),
		ClaimedAt: route.NullableTime(i.ClaimedAt), LastActionAt: route.NullableTime(i.LastActionAt),
		FailureReason: route.Nullable(i.FailureReason.String()), Origin: route.Nullable(i.Origin),
	}
}

func recipientOf(i invitation.Invitation) *recipientRef {
	if addresses := i.Recipient(); len(addresses) > 0 {
		return &recipientRef{addresses[0], addresses[1:]}
	}
	return nil
}

type detail struct {
	summary
	Context          invitation.Context      `json:"context"`
	Outcome          *invitation.Outcome     `json:"outcomeRef,omitempty"`
	DeliveryAttempts int                     `json:"deliveryAttempts"`
	Channels         []invitation.Preference `json:"channelPreferences"`
	MaxRedemptions   *int                    `json:"maxRedemptions"`
	Replaces         *id.Invitation          `json:"replacesInvitationId"`
	ReplacedBy       *id.Invitation          `json:"replacedByInvitationId"`
}

func detailOf(i invitation.Invitation) detail {
	return detail{
		summary: summaryOf(i), Context: contextOf(i), Outcome: route.Nullable(i.Outcome), DeliveryAttempts: i.DeliveryAttempts,
		Channels: append([]invitation.Preference{}, i.Channels...), MaxRedemptions: route.Nullable(i.MaxRedemptions),
		Replaces: route.Nullable(i.Replaces), ReplacedBy: route.Nullable(i.ReplacedBy),
	}
}

func contextOf(i invitation.Invitation) invitation.Context {
	if i.Context == nil {
		return invitation.Context{}
	}
	return i.Context
}
