package proof

import (
	"encoding/json"
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/web/route"
)

type check struct {
	ID             presentation.CheckID  `json:"id"`
	Status         presentation.Status   `json:"status"`
	CredentialType *string               `json:"credentialType"`
	Invitation     *id.Invitation        `json:"invitationId"`
	RequestURI     *string               `json:"requestUri"`
	Refusal        *checkRefusal         `json:"refusal"`
	Credentials    []presentation.Report `json:"credentials"`
	CreatedAt      time.Time             `json:"createdAt"`
	ExpiresAt      time.Time             `json:"expiresAt"`
	AnsweredAt     *time.Time            `json:"answeredAt"`
}

type checkRefusal struct {
	Code    fault.Code `json:"code"`
	Message string     `json:"message"`
}

func (h handlers) wireCheck(c *route.Call, k presentation.Check) check {
	return check{
		ID: k.ID, Status: k.Status, CredentialType: route.Nullable(k.Type.Value), Invitation: route.Nullable(k.Invitation),
		RequestURI: route.Nullable(h.Presentations.URIFor(c.Actor, k)), Refusal: route.Nullable(checkRefusal{k.RefusalCode, k.Refusal}),
		Credentials: k.Reports(), CreatedAt: k.CreatedAt.UTC(), ExpiresAt: k.ExpiresAt.UTC(), AnsweredAt: route.NullableTime(k.AnsweredAt),
	}
}

func (h handlers) createCheck(c *route.Call) error {
	var body struct {
		Type   string          `json:"credentialType"`
		Claims []string        `json:"claims"`
		Query  json.RawMessage `json:"dcqlQuery"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	in := presentation.Asking{Claims: body.Claims, Query: body.Query}
	if body.Type != "" {
		t, err := h.Grants.Issuable(c.Ctx, c.Actor, body.Type)
		if err != nil {
			return err
		}
		in.Type = t.ID
	}
	started, err := h.Presentations.Ask(c.Ctx, c.Actor, in)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, h.wireCheck(c, started.Check))
}

func (h handlers) getCheck(c *route.Call) error {
	k, err := h.Presentations.Get(c.Ctx, c.Actor, route.ID[presentation.CheckID](c, "check_id"))
	if err != nil {
		return err
	}
	return c.OK(h.wireCheck(c, k))
}

func (h handlers) listChecks(c *route.Call) error {
	w, err := readWindow(c)
	if err != nil {
		return err
	}
	filter := presentation.Filter{Invitation: route.AsID[id.Invitation](c.Query("invitationId")), Status: presentation.Status(c.Query("status"))}
	found, err := h.Presentations.List(c.Ctx, c.Actor, filter, w)
	if err != nil {
		return err
	}
	return c.OK(listOf(w, found, func(k presentation.Check) check { return h.wireCheck(c, k) }))
}
