// Package batch turns a list of recipients into invitations: upload, match columns, check, send, and follow up.
//
//	DRAFT <--> CHECKED --confirmed--> PENDING --> RUNNING --> COMPLETED | PARTIAL | FAILED
//	COMPLETED, PARTIAL, FAILED --remind, retry--> RUNNING
//
// The pages go through the draft. The API checks and confirms in one call, and a batch without a list starts as RUNNING.
// Every change raises the batch's revision, and a confirmation names the one it saw, so confirming twice acts once.
//
// Confirming a batch only writes down its work, as chunks of a few hundred rows (the table batch_slices). Any process may
// then take a chunk, and deletes it in the transaction that does it. So a crash loses nothing and repeats nothing.
//
//	service.go    events, jobs and wiring
//	batch.go      the batch, its counts, and listing batches
//	upload.go     reading a file in its turn, and storing it
//	list.go       a file's columns and rows, as they are stored
//	source.go     lists that are kept under a name
//	mapping.go    which column holds what, and guessing that
//	facts.go      the columns of the dates, the awarding body and the number
//	saved.go      mappings that are kept under a name
//	transform.go  changing a cell's text
//	filler.go     reading a cell as its claim's type
//	plan.go       how rows become invitations, checked against the list and the type
//	recipient.go  reading one row by the plan
//	rejection.go  the rows that get no invitation
//	duplicate.go  rows that repeat an earlier one's address or key
//	check.go      checking every row, and who is skipped
//	draft.go      making, changing and discarding a draft
//	preview.go    what a checked draft would send
//	send.go       confirming a draft, and minting one chunk
//	run.go        a list checked and minted in one call
//	direct.go     a batch without a list
//	work.go       the job that does the chunks and finishes the batch
//	followup.go   reminding, retrying and cancelling
//	held.go       the grants that a batch has made
//	export.go     the template, and the rejected rows as a file
//	clean.go      the hourly sweep, and erasing an address
package batch
