package platform

import (
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/db"
)

// Found turns a missing row, or a malformed id, into a not-found fault about the named thing.
func Found(err error, thing string) error {
	if db.IsMissing(err) {
		return fault.NotFound("There is no such %s.", thing)
	}
	return err
}
