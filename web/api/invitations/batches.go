package invitations

import (
	"time"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/route"
)

// runBody has room for the largest file in base64, and for the rest of the call.
const runBody = sheet.MaxBytes/3*4 + 4<<20

// BatchTable returns the routes of batches, which speak the invitation API's dialect.
func BatchTable(a *app.App) route.Table {
	h := handlers{a}
	return route.Table{
		Name: "batches", Prefixes: []string{"/api/v1/batch-invite/"}, Identify: route.Bearer(a.Bearer), Refuse: refuse,
		Routes: []route.Route{
			route.Get(base+"/invitations/batches", route.Readers, h.listBatches),
			route.Get(base+"/invitations/batches/:batch_id", route.Readers, h.getBatch),
			route.Post(base+"/invitations/batches", route.Issuers, h.createBatch).Body(route.BulkBody),
			route.Post("/api/v1/batch-invite/run", route.Issuers, h.runBatch).Body(runBody),
		},
	}
}

type batchSummary struct {
	ID          id.Batch    `json:"id"`
	Tenant      id.Org      `json:"tenantId"`
	Name        string      `json:"name"`
	State       batch.State `json:"state"`
	Total       int         `json:"total"`
	Minted      int         `json:"minted"`
	Delivered   int         `json:"delivered"`
	Failed      int         `json:"failed"`
	Skipped     int         `json:"skipped"`
	CreatedBy   *id.Person  `json:"createdBy"`
	CreatedAt   time.Time   `json:"createdAt"`
	CompletedAt *time.Time  `json:"completedAt"`
}

func batchSummaryOf(b batch.Batch) batchSummary {
	return batchSummary{
		ID: b.ID, Tenant: b.Org, Name: b.Name, State: b.State, Total: b.Total, Minted: b.Counts.Minted,
		Delivered: b.Counts.Sent, Failed: b.Counts.Failures(), Skipped: b.Counts.Skipped,
		CreatedBy: route.Nullable(b.CreatedBy), CreatedAt: b.CreatedAt.UTC(),
		CompletedAt: route.NullableTime(b.CompletedAt),
	}
}

type batchDetail struct {
	batchSummary
	Opened      int              `json:"opened"`
	Claimed     int              `json:"claimed"`
	CancelledAt *time.Time       `json:"cancelledAt"`
	Source      sourceDescriptor `json:"source"`
}

type sourceDescriptor struct {
	Type            batch.SourceType  `json:"type"`
	Source          batch.ListID      `json:"sourceId,omitzero"`
	Batch           id.Batch          `json:"batchId,omitzero"`
	Action          invitation.Action `json:"action,omitzero"`
	CredentialType  string            `json:"credentialConfigurationId,omitzero"`
	RecipientColumn string            `json:"recipientColumn,omitzero"`
	Columns         []batch.Column    `json:"inlineColumns,omitempty"`
	Origin          invitation.Origin `json:"originRef,omitzero"`
}

func (h handlers) listBatches(c *route.Call) error {
	w, err := readWindow(c)
	if err != nil {
		return err
	}
	f := batch.Filter{State: batch.State(c.Query("state")), CreatedBy: route.AsID[id.Person](c.Query("createdBy"))}
	f.Since, err = readSince(c)
	if err != nil {
		return err
	}
	list, err := h.Batches.List(c.Ctx, c.Actor, f, w)
	if err != nil {
		return err
	}
	return c.OK(pageOf(list, w, batchSummaryOf))
}

func (h handlers) getBatch(c *route.Call) error {
	b, err := h.Batches.Sent(c.Ctx, c.Actor, route.ID[id.Batch](c, "batch_id"))
	if err != nil {
		return err
	}
	p := b.Plan
	source := sourceDescriptor{
		Type: b.SourceType, Source: p.Source, Action: p.Action, CredentialType: b.TypeValue,
		RecipientColumn: p.Mapping.Email, Columns: p.Mapping.Columns, Origin: p.Origin,
	}
	if b.SourceType == batch.Tabular {
		source.Batch = b.ID
	}
	return c.OK(batchDetail{
		batchSummary: batchSummaryOf(b), Opened: b.Counts.Opened, Claimed: b.Counts.Claimed,
		CancelledAt: route.NullableTime(b.CancelledAt), Source: source,
	})
}
