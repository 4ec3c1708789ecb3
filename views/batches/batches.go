// Package batches holds the pages on which a list of recipients becomes invitations.
package batches

import (
	"cmp"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
)

// DraftPath is the step that a draft has reached.
func DraftPath(b batch.Batch) string {
	if b.State == batch.Checked {
		return address.BatchCheck.For(b.ID)
	}
	return address.BatchColumns.For(b.ID)
}

// Called is a batch's name, or what it is for.
func Called(b batch.Batch) string { return cmp.Or(b.Name, b.TypeLabel, "Invitations") }

// ListCalled is a list's name, or its file's.
func ListCalled(l batch.List) string { return cmp.Or(l.Name, l.FileName, "Uploaded list") }

func issues(b batch.Batch) bool { return b.Plan.Action == invitation.ReceiveOffer }

// purpose says what a batch's invitations are for.
func purpose(b batch.Batch) string {
	switch b.Plan.Action {
	case invitation.ReceiveOffer:
		return "Issues " + cmp.Or(b.TypeLabel, "credentials")
	case invitation.PresentCredential:
		return "Asks to see " + cmp.Or(b.TypeLabel, "a credential")
	case invitation.VerifyIdentity:
		return "Checks identities"
	case invitation.FoundOrganisation:
	}
	return "Invitations"
}

// used is the word for an invitation that has done its job.
func used(b batch.Batch) string {
	if issues(b) {
		return "Claimed"
	}
	return "Answered"
}

var stateLabels = map[batch.State]string{
	batch.Pending: "Waiting to start", batch.Running: "Sending", batch.Completed: "Finished", batch.Partial: "Partly sent", batch.Failed: "Failed",
}

func badge(b batch.Batch) templ.Component {
	if !b.CancelledAt.IsZero() {
		return ui.Badge(ui.Neutral, "Cancelled")
	}
	tones := map[batch.State]ui.Tone{batch.Pending: ui.Info, batch.Running: ui.Info, batch.Completed: ui.Good, batch.Partial: ui.Waiting, batch.Failed: ui.Danger}
	return ui.Badge(tones[b.State], stateLabels[b.State])
}

func newBatch(by account.Actor) templ.Component {
	return ui.If(by.Is(account.Issuer), ui.Link("New batch", address.NewBatch).Primary().Icon(ui.IconUpload))
}

func tabs(current string) templ.Component {
	return show.Tabs("Batches", current,
		ui.NavItem{Label: "Batches", Href: address.Batches}, ui.NavItem{Label: "Kept lists", Href: address.Sources}, ui.NavItem{Label: "Saved mappings", Href: address.Mappings})
}

func steps(current int) templ.Component {
	return ui.Steps(current, "Upload", "Match columns", "Check and send")
}

func people(n int) string { return ui.Plural(n, "person", "people") }

// TaskConfirmation says what a task will do to how many.
func TaskConfirmation(b batch.Batch, task batch.Task, reach int) ui.Confirmation {
	c := ui.Confirmation{Lead: Called(b), Action: address.BatchTask(task).For(b.ID), Cancel: address.Batch.For(b.ID), Benign: true}
	switch task {
	case batch.Remind:
		c.Button = "Remind " + people(reach)
		c.Effects = []string{"Each gets a new link, which lasts as long as the first did.", "Their old links stop working.", "Nobody who has used their link, or declined, is written to."}
	case batch.Retry:
		c.Button = "Try " + ui.Plural(reach, "invitation", "invitations") + " again"
		c.Effects = []string{"Each gets a new link, at the same address.", "If an address was wrong, mend it in your file and send that row in a new batch."}
	case batch.Cancel:
		c.Button, c.Benign = "Cancel the rest", false
		c.Effects = []string{
			ui.Plural(reach, "unused link stops", "unused links stop") + " working, and mail that has not left is not sent.",
			"Rows that have no link yet get none.", "Credentials that have been claimed stay valid.", "This cannot be undone.",
		}
	}
	c.Title = c.Button + "?"
	return c
}
