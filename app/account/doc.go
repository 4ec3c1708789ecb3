// Package account holds organisations, their profiles and people, and the ways people prove who they are.
//
// Every service method takes an Actor: the caller, with their roles as the database has them now. A session, an API
// token and single sign-on each lead to one. A person's row is also the lock for changes to all that they hold.
//
// A person, who need never sign in:
//
//	enabled <--> disabled
//	enabled, disabled --> erased, for good
//
// A session is pending until its person has given a second factor, if they have one. Package factor checks that.
//
//	password, link or single sign-on --> pending --> open --> ended
//	passkey or command line ---------------------------^
//
// A request for a role. An admin may set any of the three, and the role is held exactly while it is approved:
//
//	pending --> approved | rejected
//	rejected --asks again--> pending
//
// The files:
//
//	service.go       events, wiring and the clean-up job
//	installation.go  the master key's check and the public URL
//	setup.go         the set-up link, and founding an organisation
//	org.go           organisations and their settings
//	profile.go       the names and looks that an organisation issues under
//	mail.go          mail from an organisation to a person
//	person.go        the person, and storing, loading and locking one
//	save.go          changing a name or an address, and what is kept of the old one
//	people.go        an admin adding, changing and disabling people
//	many.go          adding many people at once, and taking that back
//	find.go          looking people up
//	erase.go         erasing a person
//	actor.go         the caller, and what they may do
//	role.go          the roles, and the sentences that name them
//	access.go        giving and removing roles and an issuer's scopes
//	rolerequest.go   asking for a role, and deciding that
//	password.go      signing in by password, and changing it
//	guess.go         trying a password, in turn and under the throttles
//	hash.go          hashing passwords
//	link.go          one-time links, and what using one does
//	linkmail.go      asking for a link, and its mail
//	signin.go        starting a session, and what needs a recent one
//	session.go       signed-in browsers
//	signout.go       ending sessions, links and tokens
//	staffrule.go     who is staff, and what they must sign in with
//	token.go         API tokens
package account
