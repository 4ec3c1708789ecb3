package invitations

import (
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

func invitationID(c *route.Call) id.Invitation { return route.ID[id.Invitation](c, "invitation_id") }

func (h handlers) list(c *route.Call) error {
	w, err := readWindow(c)
	if err != nil {
		return err
	}
	since, err := readSince(c)
	if err != nil {
		return err
	}
	list, err := h.Invitations.List(c.Ctx, c.Actor, invitation.Filter{
		Scope: invitation.Scope(c.Query("scope")), Target: c.Query("targetId"), Status: invitation.Status(c.Query("status")),
		Action: invitation.Action(c.Query("action")), Delivery: invitation.Delivery(c.Query("deliveryState")),
		Batch: route.AsID[id.Batch](c.Query("batchId")), Since: since,
	}, w)
	if err != nil {
		return err
	}
	return c.OK(pageOf(list, w, summaryOf))
}

func answerDetail(c *route.Call, i invitation.Invitation, err error) error {
	if err != nil {
		return err
	}
	return c.OK(detailOf(i))
}

func (h handlers) get(c *route.Call) error {
	i, err := h.Invitations.Get(c.Ctx, c.Actor, invitationID(c))
	return answerDetail(c, i, err)
}

func (h handlers) cancel(c *route.Call) error {
	var body struct {
		Reason string `json:"reason"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	i, err := h.Invitations.Cancel(c.Ctx, c.Actor, invitationID(c), body.Reason)
	return answerDetail(c, i, err)
}

type resendResult struct {
	Mode       string        `json:"mode"`
	Invitation detail        `json:"invitation"`
	Replaced   id.Invitation `json:"replacedInvitationId"`
}

func (h handlers) resend(c *route.Call) error {
	var body struct {
		Channels []invitation.Preference `json:"channelPreferences"`
		TTL      *int64                  `json:"ttlSeconds"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	var terms invitation.Terms
	if body.TTL != nil {
		life, err := invitation.Seconds(*body.TTL)
		if err != nil {
			return err
		}
		terms.Life = life
	}
	if len(body.Channels) > 0 { // an empty list keeps the old channels, or nobody could obtain the link
		terms.Channels = body.Channels
	}
	fresh, err := h.Invitations.Resend(c.Ctx, c.Actor, invitationID(c), terms)
	if err != nil {
		return err
	}
	return c.OK(resendResult{Mode: "REISSUED", Invitation: detailOf(fresh), Replaced: fresh.Replaces})
}

func (h handlers) report(c *route.Call) error {
	var body struct {
		Invitation string              `json:"invitationId"`
		MessageID  string              `json:"messageId"`
		State      invitation.Delivery `json:"state"`
		Reason     string              `json:"reason"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	i, err := h.Invitations.Report(c.Ctx, c.Actor, invitation.Report{
		Invitation: route.AsID[id.Invitation](body.Invitation), MessageID: body.MessageID, State: body.State, Reason: body.Reason,
	})
	return answerDetail(c, i, err)
}

type heldLink struct {
	ID        id.Invitation `json:"id"`
	URL       string        `json:"url"`
	ExpiresAt time.Time     `json:"expiresAt"`
	Recipient *recipientRef `json:"recipientRef,omitempty"`
}

func (h handlers) download(c *route.Call) error {
	var body struct {
		Batch      string `json:"batchId"`
		Invitation string `json:"invitationId"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	minted, err := h.Invitations.Download(c.Ctx, c.Actor, invitation.Holding{
		Batch: route.AsID[id.Batch](body.Batch), Invitation: route.AsID[id.Invitation](body.Invitation),
	})
	if err != nil {
		return err
	}
	return c.OK(slice.Map(minted, func(m invitation.Minted) heldLink {
		return heldLink{ID: m.ID, URL: h.Invitations.Landing(m), ExpiresAt: m.ExpiresAt.UTC(), Recipient: recipientOf(m.Invitation)}
	}))
}
