package invitations

import (
	"encoding/json"
	"io"
	"regexp"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/route"
)

type runArgs struct {
	tabularArgs
	verifierArgs
	Subject       string                  `json:"emailSubject"`
	Message       string                  `json:"emailMessage"`
	File          string                  `json:"csvBase64"` // always empty, since it is read apart; any other type is refused
	HeaderRow     int                     `json:"headerRow"`
	Channels      []invitation.Preference `json:"channelPreferences"`
	Headers       []string                `json:"csvHeaders"`
	Encoding      string                  `json:"encoding"`
	Sheet         string                  `json:"sheet"`
	Keys          []string                `json:"businessKeyColumns"`
	SaveMappingAs string                  `json:"saveMappingAs"`
	Mode          string                  `json:"mode"`
	Format        string                  `json:"credentialFormat"`
	TTL           string                  `json:"invitationTtlIso8601"`
	Landing       string                  `json:"landingUrlTemplate"`
	Name          string                  `json:"batchName"`
	Source        string                  `json:"tabularSourceId"`
	Profile       string                  `json:"organisationProfileId"`
	KeepAs        *struct {
		Name string `json:"name"`
	} `json:"saveAsAttributeSource"`
}

// verifierArgs set up a verifier of the caller's. Laurel is its own, so they are only kept, in each invitation's context.
type verifierArgs struct {
	Verifier    string   `json:"verifierInstanceId,omitzero"`
	ClientID    string   `json:"clientId,omitzero"`
	ResponseURI string   `json:"responseUri,omitzero"`
	RedirectURI string   `json:"redirectUri,omitzero"`
	Nonce       string   `json:"nonce,omitzero"`
	Hooks       []string `json:"hookAllowList,omitzero"`
}

// context is nil if none of the arguments was given.
func (v verifierArgs) context() invitation.Context {
	raw, _ := json.Marshal(v) // strings always encode
	var kept invitation.Context
	_ = json.Unmarshal(raw, &kept) // it is the object that was just encoded
	if len(kept) == 0 {
		return nil
	}
	return kept
}

var modes = map[string]invitation.Action{"": invitation.ReceiveOffer, "issuance": invitation.ReceiveOffer, "verification": invitation.PresentCredential}

func (in runArgs) read(file *io.SectionReader) (batch.Run, error) {
	var c fault.Check
	run := in.run()
	run.Name = in.Name
	run.Format = in.Format
	run.Source = route.AsID[batch.ListID](in.Source)
	p := &run.Plan
	p.Subject = c.Required("emailSubject", "emailSubject", in.Subject, 200)
	p.Message = in.Message
	p.Landing = in.Landing
	p.Channels = in.Channels
	if len(p.Channels) == 0 {
		p.Channels = batch.ByEmail()
	}
	p.Keys = in.Keys
	p.SaveMappingAs = in.SaveMappingAs
	p.Context = in.context()
	p.Profile = route.AsID[id.Profile](in.Profile)
	p.Action = modes[in.Mode]
	if p.Action == "" {
		c.Add("mode", "The mode must be issuance or verification.")
	}
	if in.KeepAs != nil {
		p.KeepAs = c.Required("saveAsAttributeSource", "name of the source", in.KeepAs.Name, 200)
	}
	p.Life = parseLife(in.TTL)
	if p.Life == 0 {
		c.Add("invitationTtlIso8601", "invitationTtlIso8601 must be a duration such as P14D or PT36H, from a second to five years.")
	}
	if file != nil && (file.Size() > 0 || in.Source == "") { // beside a source, "" stands for no file
		run.File = &batch.Upload{Content: file, Options: sheet.Options{Headers: in.Headers, Encoding: in.Encoding, Sheet: in.Sheet, HeaderRow: in.HeaderRow}}
	}
	return run, c.Err()
}

var isoDuration = regexp.MustCompile(`(?i)^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$`)

// parseLife reads an ISO 8601 duration, whose year is 365 days and whose month is 30. It gives 0 for one that cannot be used.
func parseLife(text string) time.Duration {
	if text == "" {
		return invitation.DefaultLife
	}
	const day = 24 * 60 * 60
	parts := isoDuration.FindStringSubmatch(text)
	if parts == nil {
		return 0
	}
	var seconds float64
	for n, unit := range []float64{365 * day, 30 * day, 7 * day, day, 60 * 60, 60, 1} {
		count, _ := strconv.ParseFloat(parts[n+1], 64) // 0 for a part that is left out
		seconds += count * unit
	}
	if seconds < 1 || seconds > invitation.MaxLife.Seconds() {
		return 0
	}
	return time.Duration(seconds * float64(time.Second))
}

type runResult struct {
	Source          batch.ListID `json:"sourceId"`
	Batch           id.Batch     `json:"batchId"`
	InvitationBatch id.Batch     `json:"invitationBatchId"`
	Total           int          `json:"totalRowCount"`
	Emitted         int          `json:"emittedCount"`
	rejected
	SavedMapping *batch.MappingID `json:"savedMappingTemplateId"`
	SavedSource  *batch.ListID    `json:"savedAttributeSourceId"`
}

func (h handlers) runBatch(c *route.Call) error {
	var in runArgs
	file, err := c.ReadJSONWithFile(&in, "csvBase64")
	if err != nil {
		return err
	}
	run, err := in.read(file)
	if err != nil {
		return err
	}
	r, err := h.Batches.Run(c.Ctx, c.Actor, run)
	if err != nil {
		return err
	}
	result := runResult{
		Source: r.Plan.Source, Batch: r.ID, InvitationBatch: r.ID, Total: r.Total, Emitted: r.Counts.Minted,
		rejected: rejectedOf(r), SavedMapping: route.Nullable(r.Mapping),
	}
	if r.Plan.KeepAs != "" {
		result.SavedSource = &result.Source
	}
	return c.OK(result)
}
