// Package platform is what features stand on. It knows nothing of any of them.
//
//	deps.go    Deps, which each feature's service embeds
//	site.go    the public URL
//
//	address/   the address of each page
//	clock/     the time, which tests can move
//	colour/    an organisation's colour, and legible text on it
//	event/     the audit trail, and the followers of each event
//	fault/     errors that people are meant to read
//	filter/    the offers API's filters and orders, as SQL
//	id/        ids, typed by what they name
//	job/       background jobs
//	mail/      the durable outbox
//	message/   sentences, and the catalogue that words them
//	outbound/  HTTP clients for addresses that people configure
//	paging/    one page of a list or a search
//	picture/   turning, scaling and stripping pictures
//	secret/    sealing, signing and tokens
//	slice/     Map
//	tally/     figures that a job counts for large organisations
//	text/      shortening text, and folding it for search
//	throttle/  limits on attempts, across processes
//	upload/    images and evidence
package platform
