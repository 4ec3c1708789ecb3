// Package workflow holds ordered steps of work, each open only to those who hold its role's credentials.
//
// A workflow:
//
//	open --a step is started--> in_progress --the last is completed--> completed
//	open, in_progress --> cancelled
//
// A step:
//
//	locked --the one before is completed--> available --> in_progress --> completed
//	in_progress --released--> available
//
// Claiming a step only sets its assignee, so a locked one can be claimed ahead. Credentials are checked at the claim.
// If one is lost later, the claim stands and the proposer sees a warning.
//
//	service.go   events and wiring
//	workflow.go  workflows, roles and steps
//	load.go      reading them
//	propose.go   making a workflow
//	steps.go     claiming, starting, completing and releasing a step, and cancelling
//	feed.go      the lists that proposers and improvers see
//	mail.go      mail about a workflow
//	lapse.go     telling a proposer that someone on a step has lost its credential
//	erase.go     erasing a person's notes and claims
package workflow
