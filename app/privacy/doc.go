// Package privacy gives a person their data, erases it on request, and cleans away uploads that nothing uses.
//
// Each feature knows how to erase its own rows. This package finds which rows are a person's, and calls the features
// in a fixed order, in one transaction. A table that gains personal data needs a step in erase.go and a section in export.go.
//
//	service.go  events, wiring and the features that keep personal data
//	trail.go    finding the rows that know a person only by an address
//	export.go   a person's data as a zip file
//	erase.go    erasing a person
//	uploads.go  the daily sweep of unused files and expired API tokens
package privacy
