package qualifications

import (
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/route"
)

func requestID(c *route.Call) id.Request { return route.ID[id.Request](c, "request_id") }

func myRequestID(c *route.Call) id.Request { return route.ID[id.Request](c, "my_request_id") }

func answerRequest(c *route.Call, r review.Request, err error) error {
	if err != nil {
		return err
	}
	return c.OK(wireRequest(r))
}

func (h handlers) editRequest(c *route.Call) error {
	var body struct {
		factsBody
		Note   route.Patched[string] `json:"note"`
		Claims grant.Claims          `json:"claims"`
		Reply  string                `json:"reply"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	r, err := h.Reviews.Edit(c.Ctx, c.Actor, myRequestID(c), body.Reply, func(in *review.Asking) {
		body.Note.Into(&in.Note)
		in.Facts = body.over(in.Facts)
		in.Claims = in.Claims.With(body.Claims)
	})
	return answerRequest(c, r, err)
}

func (h handlers) withdrawRequest(c *route.Call) error {
	r, err := h.Reviews.Withdraw(c.Ctx, c.Actor, myRequestID(c))
	return answerRequest(c, r, err)
}

func (h handlers) askForMore(c *route.Call) error {
	var body struct {
		Comment string `json:"comment"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	r, err := h.Reviews.AskForMore(c.Ctx, c.Actor, requestID(c), body.Comment)
	return answerRequest(c, r, err)
}

type messageJSON struct {
	Author *string   `json:"author"`
	Text   string    `json:"text"`
	SentAt time.Time `json:"sent_at"`
}

// messages answers for the request that a path's parameter names.
func (h handlers) messages(of func(*route.Call) id.Request) route.Handler {
	return func(c *route.Call) error {
		messages, err := h.Reviews.Messages(c.Ctx, c.Actor, of(c))
		if err != nil {
			return err
		}
		return c.OK(slice.Map(messages, func(m review.Message) messageJSON {
			return messageJSON{Author: route.Nullable(m.Author.UserID()), Text: m.Text, SentAt: m.SentAt}
		}))
	}
}
