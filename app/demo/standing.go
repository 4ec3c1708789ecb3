package demo

import (
	"slices"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/review"
)

// standing records outside cards, and has one credential each suspended, reinstated, corrected and restored.
// It leaves a correction in the queue, and a request that waits for its maker.
func (s *story) standing() {
	s.at(60, func() {
		s.recordCard("keiko", "food_hygiene", 400, "FH-SAMPLE-1187")
		s.recordCard("omar", "food_hygiene", 1300, "FH-SAMPLE-0456") // it had run out, and is only history
	})
	s.at(45, func() { s.suspend("farid", "first_aid", "The depot is checking the course register.") })
	s.at(38, func() {
		must(s.Grants.Reinstate(s.ctx, s.cast["ines"], s.latestGrant("farid", "first_aid").ID, grant.Act{Reason: "The register lists them."}))
	})
	s.at(30, func() {
		must(s.Grants.Correct(s.ctx, s.cast["ines"], s.latestGrant("keiko", "food_hygiene").ID, grant.Act{Reason: "Two digits were swapped."},
			func(said *grant.Statement) { said.Number = "FH-SAMPLE-1178" }))
	})
	s.at(22, func() {
		must(s.Grants.Revoke(s.ctx, s.cast["ines"], s.latestGrant("maya", "first_aid").ID, "No longer volunteers."))
	})
	s.at(21, func() {
		must(s.Grants.Restore(s.ctx, s.cast["ines"], s.latestGrant("maya", "first_aid").ID, grant.Act{Reason: "It was the wrong Maya."}))
	})
	s.at(2, func() { s.suspend("jonas", "power_tools", "A near miss with the hedge cutter is being looked into.") })

	s.at(1.5, func() {
		g := s.latestGrant("niamh", "first_aid")
		must(s.Reviews.AskToCorrect(s.ctx, s.cast["niamh"], g.ID, review.Asking{
			HolderName: "Niamh Ní Bhriain", Facts: g.Facts, Note: "My passport has the other form of my surname.",
		}))
	})
	var asked review.Request
	s.at(5, func() {
		asked = must(s.Reviews.Ask(s.ctx, s.cast["isla"], review.Asking{
			Type: "food_hygiene", Facts: grant.Facts{ObtainedOn: s.org.Day(s.Now()).AddDays(-200), AwardedBy: sampleBody},
		}))
	})
	s.at(4.5, func() {
		must(s.Reviews.AskForMore(s.ctx, s.cast["ines"], asked.ID, "What is the number on your card?"))
	})
}

const sampleBody = "Example Catering College"

// recordCard grants a type on the strength of an outside body's card.
func (s *story) recordCard(who, value string, daysOld int, number string) {
	facts := grant.Facts{ObtainedOn: s.org.Day(s.Now()).AddDays(-daysOld), AwardedBy: sampleBody, Number: number}
	_, _, err := s.Reviews.Grant(s.ctx, s.cast["ines"], s.cast[who].Person, value, review.Giving{Facts: facts, Quiet: true})
	check(err)
}

func (s *story) suspend(who, value, reason string) {
	must(s.Grants.Suspend(s.ctx, s.cast["ines"], []id.Grant{s.latestGrant(who, value).ID}, grant.Suspension{Act: grant.Act{Reason: reason}}))
}

func (s *story) latestGrant(who, value string) grant.Grant {
	grants := must(s.Grants.History(s.ctx, s.cast[who], s.cast[who].Person))
	return grants[slices.IndexFunc(grants, func(g grant.Grant) bool { return g.Type.Value == value })]
}
