package qualifications

import (
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/route"
)

// factsJSON are a grant's or a request's facts in an answer. One that is not known is null.
type factsJSON struct {
	ObtainedOn *calendar.Day `json:"obtained_on"`
	LastDay    *calendar.Day `json:"last_day"`
	AwardedBy  *string       `json:"awarded_by"`
	Number     *string       `json:"number"`
}

func wireFacts(f grant.Facts) factsJSON {
	return factsJSON{route.Nullable(f.ObtainedOn), route.Nullable(f.LastDay), route.Nullable(f.AwardedBy), route.Nullable(f.Number)}
}

// factsBody are the facts in a call.
type factsBody struct {
	ObtainedOn route.Patched[calendar.Day] `json:"obtained_on"`
	LastDay    route.Patched[calendar.Day] `json:"last_day"`
	AwardedBy  route.Patched[string]       `json:"awarded_by"`
	Number     route.Patched[string]       `json:"number"`
}

// over returns f with the facts that were sent in place of its own.
func (b factsBody) over(f grant.Facts) grant.Facts {
	b.ObtainedOn.Into(&f.ObtainedOn)
	b.LastDay.Into(&f.LastDay)
	b.AwardedBy.Into(&f.AwardedBy)
	b.Number.Into(&f.Number)
	return f
}

// givingBody is what a grant and a decision have in common.
type givingBody struct {
	factsBody
	HolderName string       `json:"holder_name"`
	Claims     grant.Claims `json:"claims"`
	Notify     *bool        `json:"notify"`
}

func (b givingBody) giving() review.Giving {
	return review.Giving{HolderName: b.HolderName, Facts: b.over(grant.Facts{}), Claims: b.Claims, Quiet: b.Notify != nil && !*b.Notify}
}
