// Package door holds the PINs, cards and phone passes that open doors, and the check that a door makes.
//
// A credential never stores whether it is in force. The door check works that out from the person, their dates
// and their grant as they are now. A job then syncs the same answer to Apple, Google and HID.
//
// A PIN or a card has no status. A wallet pass gets a new link each time that it leaves its last wallet:
//
//	invited <--> added_to_wallet
//
// HID cannot pause a credential, so one that is not in force is withdrawn there, and invited afresh later:
//
//	invited --redeemed--> active (a new row, under a new id)
//	invited, active --no longer in force--> suspended --in force again--> invited
//	invited --ran out--> deleted
//
// Deleting a PIN or a card deletes its row. A pass keeps its row, without its secret, so that its provider can be told.
// Every change to a credential first locks its person.
//
//	service.go       events, jobs and wiring
//	slug.go          the four sorts of credential
//	kind.go          an organisation's kinds, and the qualification that each requires
//	credential.go    the credential, and reading it
//	change.go        creating, changing and deleting one
//	value.go         PINs and card numbers: their form, sealing and uniqueness
//	reveal.go        showing a secret, and auditing that
//	standing.go      whether a credential is in force, and why not
//	check.go         the door check
//	person.go        a person as access control sees them
//	people.go        adding and changing one
//	enable.go        shutting and opening their doors
//	personinput.go   checking that input
//	pass.go          a wallet pass, its link and its status
//	apple.go         building an Apple pass, and pushing changes to devices
//	appleservice.go  what Apple's devices call
//	google.go        the pass at Google, and Google's callbacks
//	hid.go           HID invitations
//	follow.go        which passes an event or the clock puts out of date
//	sync.go          the job that updates providers, and its failures
//	webhook.go       what webhooks say
//	erase.go         erasing a person's credentials
//	provider/        each organisation's accounts with Apple, Google and HID
package door
