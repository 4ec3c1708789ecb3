package show

import (
	"strings"

	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/ui"
)

// EventTitle says what happened.
func EventTitle(e event.Entry) string {
	switch {
	case e.Type == review.Decided:
		return "Request " + e.Code
	case strings.HasPrefix(string(e.Type), "role."):
		return e.Type.Label() + ": " + e.Code
	}
	return e.Type.Label()
}

// eventTone reads an event's meaning from the last word of its type, which features keep to.
func eventTone(e event.Entry) ui.Tone {
	name := string(e.Type)
	switch name[strings.LastIndexAny(name, "._")+1:] {
	case "revoked", "failed", "failure", "abandoned", "bounced", "disabled", "rejected", "refused", "declined":
		return ui.Danger
	case "accepted", "collected", "completed", "verified", "claimed", "passed":
		return ui.Good
	case "expired", "reminded":
		return ui.Waiting
	}
	switch {
	case e.Code == string(review.Denied):
		return ui.Danger
	case e.Code == string(review.Approved), name == "grant.created":
		return ui.Good
	}
	return ui.Neutral
}

func eventDetail(e event.Entry, withType bool) string {
	var parts []string
	if withType && e.TypeLabel != "" {
		parts = append(parts, e.TypeLabel)
	}
	if e.Kind == event.ByPerson {
		parts = append(parts, "by "+e.Doer())
	}
	return strings.Join(parts, " · ")
}
