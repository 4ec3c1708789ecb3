package invitations

import (
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/route"
)

type mintArgs struct {
	Action         invitation.Action       `json:"action"`
	Scope          invitation.Scope        `json:"scope"`
	Target         string                  `json:"targetId"`
	TTL            int64                   `json:"ttlSeconds"`
	Context        invitation.Context      `json:"context"`
	Recipient      *recipientRef           `json:"recipient"`
	Channels       []invitation.Preference `json:"channelPreferences"`
	Usage          invitation.Usage        `json:"usagePolicy"`
	MaxRedemptions int                     `json:"maxRedemptions"`
	Origin         invitation.Origin       `json:"originRef"`
}

type mintedInvitation struct {
	ID        id.Invitation      `json:"id"`
	Token     secret.Token       `json:"token"`
	Action    invitation.Action  `json:"action"`
	Scope     invitation.Scope   `json:"scope"`
	Target    string             `json:"targetId"`
	Context   invitation.Context `json:"context"`
	ExpiresAt time.Time          `json:"expiresAt"`
}

type deliveryError struct {
	Kind   invitation.FailureKind `json:"kind"`
	Reason string                 `json:"reason"`
}

type createdInvitation struct {
	Minted    mintedInvitation `json:"minted"`
	Delivered bool             `json:"delivered"`
	Error     *deliveryError   `json:"deliveryError"`
}

type mintResult struct {
	Type    string             `json:"type"`
	Minted  *mintedInvitation  `json:"minted"`
	Created *createdInvitation `json:"created"`
}

func (h handlers) mint(c *route.Call) error {
	var body mintArgs
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	life, err := invitation.Seconds(body.TTL)
	if err != nil {
		return err
	}
	m, err := h.Invitations.Create(c.Ctx, c.Actor, invitation.Item{
		Action: body.Action, Scope: body.Scope, Target: body.Target, Context: body.Context, Recipient: body.Recipient.addresses(),
		Channels: body.Channels, Usage: body.Usage, MaxRedemptions: body.MaxRedemptions, Origin: body.Origin,
	}, invitation.Terms{Life: life})
	if err != nil {
		return err
	}
	minted := mintedInvitation{
		ID: m.ID, Token: m.Token, Action: m.Action, Scope: m.Scope, Target: m.Target, Context: contextOf(m.Invitation),
		ExpiresAt: m.ExpiresAt.UTC(),
	}
	if m.Delivery == invitation.NotRequested {
		return c.OK(mintResult{Type: "MINT_ONLY", Minted: &minted})
	}
	created := createdInvitation{Minted: minted, Delivered: m.Delivery == invitation.Queued}
	if m.Delivery == invitation.Undelivered {
		created.Error = &deliveryError{m.FailureKind, m.FailureReason.String()}
	}
	return c.OK(mintResult{Type: "MINT_AND_DELIVER", Created: &created})
}

var errNoToken = fault.Field("token", "token is required.")

func readToken(c *route.Call) (secret.Token, error) {
	var body struct {
		Token secret.Token `json:"token"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return "", err
	}
	if body.Token == "" {
		return "", errNoToken
	}
	return body.Token, nil
}

type resolvedInvitation struct {
	ID             id.Invitation       `json:"id"`
	Tenant         id.Org              `json:"tenantId"`
	Action         invitation.Action   `json:"action"`
	Scope          invitation.Scope    `json:"scope"`
	Target         string              `json:"targetId"`
	Context        invitation.Context  `json:"context"`
	Status         invitation.Status   `json:"status"`
	Usage          invitation.Usage    `json:"usagePolicy"`
	UsageCount     int                 `json:"usageCount"`
	ExpiresAt      time.Time           `json:"expiresAt"`
	MaxRedemptions *int                `json:"maxRedemptions"`
	Outcome        *invitation.Outcome `json:"outcomeRef"`
	Recipient      *recipientRef       `json:"recipientRef"`
}

func (h handlers) resolve(c *route.Call) error {
	token, err := readToken(c)
	if err != nil {
		return err
	}
	i, err := h.Invitations.Resolve(c.Ctx, c.Actor, token)
	if err != nil {
		return err
	}
	return c.OK(map[string]resolvedInvitation{"resolved": {
		ID: i.ID, Tenant: i.Org, Action: i.Action, Scope: i.Scope, Target: i.Target, Context: contextOf(i),
		Status: i.Status, Usage: i.Usage(), UsageCount: i.UsageCount, ExpiresAt: i.ExpiresAt.UTC(),
		MaxRedemptions: route.Nullable(i.MaxRedemptions), Outcome: route.Nullable(i.Outcome), Recipient: recipientOf(i),
	}})
}

func (h handlers) revoke(c *route.Call) error {
	token, err := readToken(c)
	if err != nil {
		return err
	}
	revoked, err := h.Invitations.Revoke(c.Ctx, c.Actor, token)
	if err != nil {
		return err
	}
	return c.OK(map[string]bool{"revoked": revoked})
}
