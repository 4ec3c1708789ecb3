// Package mail is the durable outbox. A message is stored in the transaction that calls for it and
// then delivered at least once, always under the same Message-ID: to an SMTP server, or as a file.
//
//	queued ──▶ sent
//	   ├─────▶ rejected    the server refused it for good
//	   └─────▶ deferred ─▶ sent, rejected, or after three days abandoned
//
// Messages are delivered in chunks, with one job for each: a chunk is one ordinary message, or up to 250 bulk ones.
//
//	message.go    Message, its states and outcomes
//	outbox.go     queueing, cancelling and pruning
//	deliver.go    the job that tries a chunk, and its back-off
//	pace.go       the rate of bulk mail, across processes
//	record.go     committing outcomes, and telling their listeners
//	render.go     the text and HTML bodies, from layout.html
//	compose.go    the headers and MIME parts
//	smtp*.go      the SMTP URL, connecting, and the pool of connections
//	folder.go     writing to files instead
//	stored.go     reading those files back, for the demo and tests
//	ref.go        finding what a Message-ID was about
//	erase.go      erasing mail that names no person
package mail
