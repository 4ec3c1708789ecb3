// Package sample has keys that are used rightly and wrongly.
package sample

import (
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// Right is all that belongs in a catalogue.
func Right(name string, days int) {
	message.New("Hello, %s.", name)
	message.Plural(days, "%[2]s has a day left.", "%[2]s has %[1]d days left.", name)
	message.Verbatim(name)
	new(fault.Check).Required("crew", "crew's name", name, 50)
}

// Wrong has one problem on each line.
func Wrong(name string, days int) {
	message.New(message.Key("Hello, " + name))
	message.New("%s of %s", name)
	message.New("Nobody", name)
	message.New("%d days", name)
	message.New("%s weeks", days)
}
