// Package dashboard backs two admin pages: the home, with its checklist and charts, and the health of mail and jobs.
// It owns no table, and reads across those of the features.
//
//	service.go   wiring
//	overview.go  the set-up checklist, and the figures of the charts
//	health.go    how mail and jobs are doing, a test mail, and retrying what failed
package dashboard
