// Package importer brings an organisation's spreadsheet in: people, teams and grants at once, with no mail.
//
//	draft <--> checked --confirmed--> running --> done | stopped --> withdrawn
//
// The pages go through the draft; the API and the command line start at running. A check and a run are the same
// work on the same file: it is read into a register of people, those are matched to the people whom Laurel has,
// and each step of a thousand is then compared with what they hold. A run also stores each step, together with how
// far it has come, so after a crash it reads the file again and carries on.
//
//	service.go   events, jobs, wiring, clean-up and erasure
//	import.go    the import, its summary and its notes
//	plan.go      which column holds what, and the answers to questions
//	guess.go     telling that from the headings
//	topic.go     what a grid's heading is about
//	source.go    which columns give each of a row's qualifications
//	register.go  reading the rows
//	person.go    who a row is about
//	entry.go     reading one qualification
//	cell.go      the dates, ticks and words in its cells
//	catalogue.go the types and teams that the file names
//	match.go     who is who
//	step.go      what a step would change
//	grants.go    what becomes of each qualification
//	pass.go      going through the steps, to check them or to store them
//	draft.go     making, checking and confirming a draft
//	run.go       an import in one call, and the job
//	withdraw.go  undoing one
//	invite.go    inviting its people to collect what they hold
package importer
