package invitations

import (
	"cmp"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

func invitationID(c *route.Call) id.Invitation { return route.ID[id.Invitation](c, "invitation_id") }

func (h handlers) list(c *route.Call) error {
	w, windowErr := readWindow(c)
	since, sinceErr := readSince(c)
	if err := cmp.Or(windowErr, sinceErr); err != nil {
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
	var terms invitation.Terms
	err := c.ReadJSON(&body)
	if err == nil && body.TTL != nil {
		terms.Life, err = invitation.Seconds(*body.TTL)
	}
	if err != nil {
		return err
	}
	if len(body.Channels) > 0 { // a new link that went nowhere could never be had
		terms.Channels = body.Channels
	}
	fresh, err := h.Invitations.Resend(c.Ctx, c.Actor, invitationID(c), terms)
	if err != nil {
		return err
	}
	return c.OK(resendResult{"REISSUED", detailOf(fresh), fresh.Replaces})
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
	minted, err := h.Invitations.Download(c.Ctx, c.Actor, invitation.Holding{Batch: route.AsID[id.Batch](body.Batch), Invitation: route.AsID[id.Invitation](body.Invitation)})
	if err != nil {
		return err
	}
	return c.OK(slice.Map(minted, func(m invitation.Minted) heldLink {
		return heldLink{m.ID, h.Invitations.Landing(m), m.ExpiresAt.UTC(), recipientOf(m.Invitation)}
	}))
}
