package invitation

import (
	"strings"

	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Reason is the stored cause of a failure or a cancellation. It is a code below, a webhook.Problem, or what a mail
// server or a person said. Rows from earlier releases hold an English sentence in place of a code.
type Reason string

const (
	noEmailAddress Reason = "invitation.no_email_address"
	noWebhook      Reason = "invitation.no_webhook"
	mailBounced    Reason = "invitation.bounced"
	addressChanged Reason = "invitation.address_changed"
	wrongCode      Reason = "invitation.wrong_code"
	tooManyCodes   Reason = "invitation.too_many_wrong_codes"
	otherIdentity  Reason = "invitation.other_identity"

	unknownChannel = "invitation.unknown_channel:" // followed by the channel's name
)

// Message puts the reason into words. Text that is not a code is given as it is.
func (r Reason) Message() message.Message {
	switch r {
	case noEmailAddress:
		return message.New("The recipient has no email address.")
	case noWebhook:
		return message.New("No active webhook asks for the event %s.", webhook.InvitationLink)
	case mailBounced:
		return message.New("The message bounced.")
	case addressChanged:
		return message.New("The address it was sent to has changed.")
	case wrongCode:
		return message.New("A wrong code was entered.")
	case tooManyCodes:
		return message.New("The wrong identity code was entered too often.")
	case otherIdentity:
		return message.New("The provider vouched for another address, or for none.")
	}
	if channel, found := strings.CutPrefix(string(r), unknownChannel); found {
		return message.New("Laurel has no channel named %q.", channel)
	}
	return webhook.Problem(r).Message()
}

// String is the reason in English.
func (r Reason) String() string { return r.Message().String() }
