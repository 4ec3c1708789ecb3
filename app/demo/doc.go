// Package demo makes a sample organisation through the real services, with a year of history.
// Everyone in it is invented, at example.org.
//
// Each file schedules steps for some number of days ago. Seed runs them all in the order of time, on a shifted
// clock, and works the jobs after each. So the sample data obeys every rule, and has a true audit trail.
//
//	demo.go         the people whom the sign-in page offers, and running the steps
//	founding.go     the organisation, its types and its people
//	secondfactor.go  an authenticator app
//	requests.go     requests, decisions and grants
//	standing.go     outside cards, suspensions, a correction and a restored grant
//	register.go     teams, what they require, and an import
//	workflows.go    workflows at each stage
//	offers.go       offers, and a wallet that collects them
//	invitations.go  an invitation of each kind
//	batches.go      a sent batch, and drafts
//	proof.go        a public page, and presentations
//	cards.go        certificates, mail wording, photos and a checker
//	access.go       door rules, PINs, cards and passes
//	webhooks.go     a webhook, and a stand-in for its receiver
package demo
