package qualifications

import (
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/route"
)

type credentialType struct {
	Value          string            `json:"value"`
	Label          string            `json:"label"`
	Description    string            `json:"description"`
	Criteria       string            `json:"criteria"`
	Format         format.Format     `json:"format"`
	ValidForDays   *int              `json:"valid_for_days"`
	ValidForMonths *int              `json:"valid_for_months"`
	RemindDays     []int             `json:"remind_days"`
	RenewalDays    int               `json:"renewal_days"`
	Claims         grant.Definitions `json:"claims"`
	Evidence       grant.Evidence    `json:"evidence"`
	EvidenceHint   string            `json:"evidence_hint"`
	ImageID        *id.File          `json:"image_id"`
	ImageURL       *string           `json:"image_url"`
	CreatedAt      time.Time         `json:"created_at"`
}

func (h handlers) wireType(t grant.Type) credentialType {
	return credentialType{
		Value: t.Value, Label: t.Label, Description: t.Description, Criteria: t.Criteria, Format: t.Format,
		ValidForDays: route.Nullable(t.ValidForDays), ValidForMonths: route.Nullable(t.ValidForMonths),
		RemindDays: t.RemindDays, RenewalDays: t.RenewalDays, Claims: t.Claims, Evidence: t.Evidence, EvidenceHint: t.EvidenceHint,
		ImageID: route.Nullable(t.Image), ImageURL: route.Nullable(upload.ImageURL(h.Site, t.Image)), CreatedAt: t.CreatedAt,
	}
}

// typeBody changes only the fields that were sent.
type typeBody struct {
	Value          route.Patched[string]            `json:"value"`
	Label          route.Patched[string]            `json:"label"`
	Description    route.Patched[string]            `json:"description"`
	Criteria       route.Patched[string]            `json:"criteria"`
	Format         route.Patched[format.Format]     `json:"format"`
	ValidForDays   route.Patched[int]               `json:"valid_for_days"`
	ValidForMonths route.Patched[int]               `json:"valid_for_months"`
	RemindDays     route.Patched[[]int]             `json:"remind_days"`
	RenewalDays    route.Patched[int]               `json:"renewal_days"`
	Claims         route.Patched[grant.Definitions] `json:"claims"`
	Evidence       route.Patched[grant.Evidence]    `json:"evidence"`
	EvidenceHint   route.Patched[string]            `json:"evidence_hint"`
	ImageID        route.Patched[id.File]           `json:"image_id"`
}

func (b typeBody) apply(in *grant.TypeInput) {
	b.Value.Into(&in.Value)
	b.Label.Into(&in.Label)
	b.Description.Into(&in.Description)
	b.Criteria.Into(&in.Criteria)
	b.Format.Into(&in.Format)
	if b.ValidForDays.Value != 0 || b.ValidForMonths.Value != 0 { // a validity in one unit replaces one in the other
		in.ValidForDays, in.ValidForMonths = 0, 0
	}
	b.ValidForDays.Into(&in.ValidForDays)
	b.ValidForMonths.Into(&in.ValidForMonths)
	b.RemindDays.Into(&in.RemindDays)
	b.RenewalDays.Into(&in.RenewalDays)
	b.Claims.Into(&in.Claims)
	b.Evidence.Into(&in.Evidence)
	b.EvidenceHint.Into(&in.EvidenceHint)
	in.Image = upload.ImageChange{Existing: b.ImageID.Value, Remove: b.ImageID.Sent}
}

func (h handlers) listTypes(c *route.Call) error {
	types, err := h.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return c.OK(slice.Map(types, h.wireType))
}

func (h handlers) createType(c *route.Call) error {
	var body typeBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Value.Value == "" {
		return fault.Field("value", "value is required: lower-case letters, digits and underscores, such as first_aid.")
	}
	var in grant.TypeInput
	body.apply(&in)
	t, err := h.Grants.CreateType(c.Ctx, c.Actor, in)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, h.wireType(t))
}

func (h handlers) updateType(c *route.Call) error {
	var body typeBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	t, err := h.Grants.UpdateType(c.Ctx, c.Actor, c.Param("value"), body.apply)
	if err != nil {
		return err
	}
	return c.OK(h.wireType(t))
}

func (h handlers) deleteType(c *route.Call) error {
	if err := h.Grants.DeleteType(c.Ctx, c.Actor, c.Param("value")); err != nil {
		return err
	}
	return c.NoContent()
}
