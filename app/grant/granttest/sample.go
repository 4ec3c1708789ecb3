// Package granttest has a credential type and claims that use every type of claim.
package granttest

import (
	"encoding/json"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
)

// Claims has one claim of each of the seven types, and one that is hidden.
var Claims = grant.Claims{
	"course":   json.RawMessage(`"Basics <b>& more</b>"`),
	"score":    json.RawMessage(`97.25`),
	"passed":   json.RawMessage(`true`),
	"taken_on": json.RawMessage(`"2026-03-31"`),
	"venue":    json.RawMessage(`{"town":"Riverside","room":{"floor":2}}`),
	"modules":  json.RawMessage(`["CPR","Burns"]`),
	"report":   json.RawMessage(`"https://example.org/report.pdf"`),
	"medical":  json.RawMessage(`"Private remark"`),
}

// Sample is an edit that makes a type define Claims, and be valid for a year.
func Sample(f format.Format) func(*grant.TypeInput) {
	return func(in *grant.TypeInput) {
		in.Format = f
		in.ValidForDays = 365
		in.Claims = grant.Definitions{
			{Name: "course", Label: "Course", Type: grant.String},
			{Name: "score", Label: "Score", Type: grant.Number},
			{Name: "passed", Label: "Passed", Type: grant.Boolean},
			{Name: "taken_on", Label: "Taken on", Type: grant.Date},
			{Name: "venue", Label: "Venue", Type: grant.Object},
			{Name: "modules", Label: "Modules", Type: grant.Array},
			{Name: "report", Label: "Report", Type: grant.PDF},
			{Name: "medical", Label: "Medical", Type: grant.String, Hidden: true},
		}
	}
}
