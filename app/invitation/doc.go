// Package invitation holds the links that each allow one action for a limited time, and their delivery.
//
// An Invitation's Action is to receive an offer, to present a credential, to confirm an identity, or to set up an
// organisation. To mint one is to make its token. Only the token's hash is kept, so a link can be handed out once, and
// sending it again means minting a successor. Opening a link spends nothing, because mail scanners open links too.
//
// # Status
//
// Four statuses are live. An invitation moves down through them, and may skip any.
//
//	PENDING        minted
//	   ▼
//	DELIVERED      a channel has taken the link, or staff have downloaded it
//	   ▼
//	OPENED         someone has opened the link
//	   ▼
//	IN_PROGRESS    a wallet has begun, an identity check was passed, or a place of a multi-use one was taken
//
// From any of those it ends in one of five ways, and never comes back.
//
//	CLAIMED        its action is done: for an offer, a wallet has the credential
//	EXHAUSTED      the last place of a multi-use one was taken
//	REVOKED        it was cancelled or replaced, or its offer ended or was readdressed
//	EXPIRED        its time ran out; readers apply this themselves, and Sweep stores it later
//	FAILED         no channel could deliver it before it was opened, or MaxCodeFailures wrong codes locked it
//
// Staff can Resend one that is live, expired or failed. Its recipient can Renew one that is expired or locked, or
// whose credential is in a wallet. Withdrawn marks an invitation for which neither may be done.
//
// # Delivery
//
// Delivery has a state of its own. The channels are tried in order, until one takes the link or the address is at fault.
//
//	no channel       NOT_REQUESTED
//	email            QUEUED ──▶ SENT ── the provider's report ──▶ DELIVERED or BOUNCED
//	webhook          QUEUED ──▶ DELIVERED
//	out-of-band      PENDING ── staff download it ──▶ SENT
//	the last fails   FAILED
//
// A sealed copy of the token is kept only while it waits for download, or while another channel may follow.
//
// # Identity checks and multi-use links
//
// A check is a mailed code, or signing in at the organisation's provider. It ends with a pass: a signed token that
// stands in for the link and carries the verdict for PassLife. So a passed check counts only for whoever passed it.
// Each person who passes the check of a multi-use invitation gets a child invitation, and any offer, of their own.
//
// Lock an invitation's offer before the invitation.
//
// # Files
//
//	service.go     the service and its events
//	invitation.go  Invitation and its states; locking and saving one
//	reason.go      the stored reasons for failing or ending, and their words
//
// Minting:
//
//	item.go        what is asked for, and the checks on it and on who asks
//	terms.go       what one minting's invitations share: life, channels, wording
//	bind.go        finding the offer or type that an item names
//	mint.go        making and storing invitations
//	invite.go      the ways in: one item, a list of offers, a holder's own link
//	fresh.go       sending a fresh copy when a grant is reinstated, corrected or restored
//	share.go       mailing offers for staff
//
// Delivering:
//
//	channel.go     channels and addresses, and falling back to the next
//	dispatch.go    handing links to their channels, in few statements
//	letter.go      the mail that carries a link
//	sample.go      previewing and testing a type's own mail
//	hook.go        the webhook channel
//	download.go    the out-of-band channel
//	delivery.go    recording that a link was sent, or was not
//	report.go      a mail provider's reports of delivery and bounces
//
// For the recipient:
//
//	token.go       finding an invitation by its token or by a pass
//	redeem.go      opening a link, and spending it
//	decide.go      accepting or declining an offer without a wallet
//	keep.go        who may have its certificate or badge
//	present.go     asking for a presentation
//	onboard.go     setting up an organisation
//	check.go       beginning, finding and ending an identity check
//	code.go        the mailed code, and the lock after wrong ones
//	multiuse.go    taking a place of a multi-use invitation
//	renew.go       asking for a new link
//	claimcode.go   QR codes without the invite page, and a wallet's progress
//
// For staff and other features:
//
//	list.go        listing and counting
//	trail.go       an invitation's events
//	manage.go      cancelling and resending one
//	reissue.go     replacing invitations with successors
//	bulk.go        choosing, locking and cancelling many
//	follow.go      what happens to invitations when offers, wallets and people change
//	sweep.go       recording expiry
//	erase.go       erasing a recipient
package invitation
