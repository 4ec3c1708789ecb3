package invitations

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/route"
)

// tabularArgs are what a run and a tabular source have in common.
type tabularArgs struct {
	CredentialType  string              `json:"credentialConfigurationId"`
	RecipientColumn string              `json:"recipientColumn"`
	MappingRef      string              `json:"mappingTemplateRef"`
	Columns         []batch.Column      `json:"inlineColumns"`
	FactColumns     *factColumns        `json:"factColumns"`
	Origin          invitation.Origin   `json:"originRef"`
	Query           json.RawMessage     `json:"dcqlQuery"`
	Ask             []string            `json:"claims"`
	Check           offer.IdentityCheck `json:"requireIdentityCheck"`
	DateOrder       sheet.DateOrder     `json:"dateOrder"`
	Decimal         sheet.DecimalMark   `json:"decimalMark"`
	IncludeHolders  bool                `json:"includeHolders"`
	IncludeInvited  bool                `json:"includeInvited"`
	SkipHidden      bool                `json:"skipHiddenRows"`
}

// factColumns names the column of each fact, in place of the guess from the headings.
type factColumns struct {
	ObtainedOn string `json:"obtainedOn"`
	LastDay    string `json:"lastDay"`
	AwardedBy  string `json:"awardedBy"`
	Number     string `json:"number"`
}

// columns is nil if none were given, and empty if they name no column.
func (f *factColumns) columns() []batch.Column {
	if f == nil {
		return nil
	}
	return slices.DeleteFunc([]batch.Column{
		{Source: f.ObtainedOn, Target: []string{batch.ObtainedOn}}, {Source: f.LastDay, Target: []string{batch.LastDay}},
		{Source: f.AwardedBy, Target: []string{batch.AwardedBy}}, {Source: f.Number, Target: []string{batch.Number}},
	}, func(c batch.Column) bool { return c.Source == "" })
}

func (in tabularArgs) run() batch.Run {
	if string(in.Query) == "null" {
		in.Query = nil
	}
	return batch.Run{Type: in.CredentialType, MappingRef: in.MappingRef, Plan: batch.Plan{
		Mapping: batch.Mapping{Email: in.RecipientColumn, Columns: in.Columns, Facts: in.FactColumns.columns()},
		Origin:  in.Origin, Query: in.Query, Ask: in.Ask, Check: in.Check,
		DateOrder: in.DateOrder, Decimal: in.Decimal, IncludeHolders: in.IncludeHolders, IncludeInvited: in.IncludeInvited, SkipHidden: in.SkipHidden,
	}}
}

// itemArgs are what a direct recipient and a tabular source have in common.
type itemArgs struct {
	Action         invitation.Action       `json:"action"`
	Scope          invitation.Scope        `json:"scope"`
	Channels       []invitation.Preference `json:"channelPreferences"`
	Usage          invitation.Usage        `json:"usagePolicy"`
	MaxRedemptions int                     `json:"maxRedemptions"`
}

type directRecipient struct {
	itemArgs
	SourceItem string             `json:"sourceItemId"`
	Target     string             `json:"targetId"`
	Recipient  *recipientRef      `json:"recipient"`
	Context    invitation.Context `json:"context"`
	Metadata   invitation.Context `json:"metadata"`
	Origin     invitation.Origin  `json:"originRef"`
}

func (r directRecipient) item() invitation.Item {
	item := invitation.Item{
		Action: r.Action, Scope: r.Scope, Target: r.Target, SourceItem: r.SourceItem, Recipient: r.Recipient.addresses(),
		Usage: r.Usage, MaxRedemptions: r.MaxRedemptions, Context: r.Context, Origin: r.Origin,
	}
	if len(r.Channels) > 0 {
		item.Channels = r.Channels
	}
	if len(r.Metadata) > 0 {
		metadata, _ := json.Marshal(r.Metadata) // it was JSON a moment ago
		item.Context = invitation.Context{"metadata": metadata}
		maps.Copy(item.Context, r.Context)
	}
	return item
}

type batchSource struct {
	tabularArgs
	itemArgs
	Type       batch.SourceType   `json:"type"`
	Recipients []directRecipient  `json:"recipients"`
	Source     string             `json:"sourceId"`
	Batch      string             `json:"batchId"`
	Context    invitation.Context `json:"sharedContext"`
}

type rejectedRecipient struct {
	SourceItem string     `json:"sourceItemId"`
	Reason     string     `json:"reason"`
	Code       batch.Code `json:"errorCode"`
}

// rejected is every row that got no invitation, of which Skipped had nothing wrong, and what else to know of the list.
type rejected struct {
	Count      int                 `json:"rejectedAtMint"`
	Skipped    int                 `json:"skipped"`
	Recipients []rejectedRecipient `json:"rejectedRecipients"`
	HiddenRows []int               `json:"hiddenRows,omitempty"`
	Warnings   []sheet.Problem     `json:"warnings,omitempty"`
}

func rejectedOf(r batch.Result) rejected {
	return rejected{
		Count: r.Counts.Rejected + r.Counts.Skipped, Skipped: r.Counts.Skipped, HiddenRows: r.HiddenRows, Warnings: r.Warnings,
		Recipients: slice.Map(r.Rejections, func(x batch.Rejection) rejectedRecipient {
			return rejectedRecipient{SourceItem: x.SourceItem, Reason: x.Reason(), Code: x.Code}
		}),
	}
}

type submission struct {
	Batch    id.Batch `json:"batchId"`
	Total    int      `json:"total"`
	Accepted int      `json:"accepted"`
	rejected
}

func (h handlers) createBatch(c *route.Call) error {
	var in struct {
		Source   batchSource             `json:"source"`
		TTL      int64                   `json:"ttlSeconds"`
		Channels []invitation.Preference `json:"channelPreferences"`
	}
	if err := c.ReadJSON(&in); err != nil {
		return err
	}
	life, err := invitation.Seconds(in.TTL)
	if err != nil {
		return err
	}
	var r batch.Result
	switch in.Source.Type {
	case batch.Direct:
		r, err = h.Batches.Submit(c.Ctx, c.Actor, slice.Map(in.Source.Recipients, directRecipient.item), life, in.Channels)
	case batch.Tabular:
		r, err = h.runSource(c, in.Source, life, in.Channels)
	default:
		err = fault.Field("source.type", "The source's type must be direct or tabular.batch.")
	}
	if err != nil {
		return err
	}
	return c.OK(struct {
		Result submission `json:"result"`
	}{submission{Batch: r.ID, Total: r.Total, Accepted: r.Counts.Minted, rejected: rejectedOf(r)}})
}

func (h handlers) runSource(c *route.Call, in batchSource, life time.Duration, channels []invitation.Preference) (batch.Result, error) {
	if in.Source == "" {
		return batch.Result{}, fault.Field("source.sourceId", "A tabular.batch source needs the sourceId of a list.")
	}
	run := in.run()
	run.Source = route.AsID[batch.ListID](in.Source)
	run.Earlier = route.AsID[id.Batch](in.Batch)
	p := &run.Plan
	p.Action = in.Action
	p.Scope = in.Scope
	p.Usage = in.Usage
	p.MaxRedemptions = in.MaxRedemptions
	p.Context = in.Context
	p.Life = life
	p.Channels = in.Channels
	if len(p.Channels) == 0 {
		p.Channels = channels
	}
	// These keys mean in a shared context what they do in a single invitation's.
	for key, into := range map[string]any{"requireIdentityCheck": &p.Check, "dcqlQuery": &p.Query} {
		raw, given := in.Context[key]
		if !given || string(raw) == "null" {
			continue
		}
		if err := json.Unmarshal(raw, into); err != nil {
			return batch.Result{}, fault.Field("source.sharedContext", "sharedContext.%s has the wrong type.", key)
		}
	}
	return h.Batches.Run(c.Ctx, c.Actor, run)
}
