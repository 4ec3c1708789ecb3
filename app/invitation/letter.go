package invitation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/mail"
)

// topicInvitation has the invitation as its Ref.
const topicInvitation mail.Topic = "invitation"

// Letter is the mail that carries an invitation. For an action other than
// ReceiveOffer, o needs only its Org and Profile, and any Type that is asked for.
func (s *Service) Letter(m Minted, o offer.Offer, terms Terms) mail.Message {
	m.Wording = terms.wording()
	return s.letter(m, o, terms.Bulk)
}

func (s *Service) letter(m Minted, o offer.Offer, bulk bool) mail.Message {
	message := mail.Message{
		Org: m.Org, Person: o.PersonID, Topic: topicInvitation, Ref: string(m.ID), Bulk: bulk,
		To: cmp.Or(m.Channel().Address, m.Email), ToName: m.RecipientName, Sender: o.Profile.Sender(s.Site),
		Footnote: "This link is only for you, and works until " + o.Org.Date(m.ExpiresAt).String() + ".",
	}
	if m.Shared() {
		message.Footnote = fmt.Sprintf("Up to %d people can use this link, until %s.", m.MaxRedemptions, o.Org.Date(m.ExpiresAt).String())
	}
	var lead, then, button string
	switch from := o.Profile.Name; {
	case m.Action == PresentCredential:
		what := strings.TrimSpace(o.Type.Label + " credential")
		message.Heading, button = "Please show your "+what, "Show your credential"
		lead, then = from+" asks to see your "+what+".", "Your wallet app shows you what is asked for before anything is shared."
	case m.Action == VerifyIdentity:
		message.Heading, button = "Please confirm who you are", "Confirm who you are"
		lead, then = from+" asks you to confirm your identity.", "It takes about a minute."
	case m.Action == FoundOrganisation:
		message.Heading, button = "Set up your organisation on Laurel", "Set up your organisation"
		lead, then = from+" has invited you to issue digital credentials with Laurel.", "You will be the first admin of your own organisation."
	default:
		message.Heading, button = "Your "+strings.TrimSpace(o.Type.Label+" credential")+" is ready", "Add to your wallet"
		lead, then = from+" has issued you a digital credential.", "Add it to a wallet app on your phone, and you can prove it wherever you are."
		message.Facts = factsOf(o)
	}
	message.Subject, message.Paragraphs = message.Heading, []string{lead, then}
	if w := m.Wording; w != nil {
		message.Subject = cmp.Or(w.Subject, message.Heading)
		if len(w.Lead) > 0 {
			message.Paragraphs = append(slices.Clone(w.Lead), then)
		}
	}
	message.Button = mail.Button{Label: button, URL: s.Landing(m)}
	return message
}

func factsOf(o offer.Offer) []mail.Fact {
	if o.Type.Label == "" {
		return nil
	}
	facts := []mail.Fact{{Label: "Credential", Value: o.Type.Label}, {Label: "Issued by", Value: o.Profile.Name}}
	if !o.ExpiresAt.IsZero() {
		facts = append(facts, mail.Fact{Label: "Valid until", Value: o.Org.Date(o.ExpiresAt).String()})
	}
	return facts
}
