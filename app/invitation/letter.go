package invitation

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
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
	l := s.Language
	words := wordsFor(m.Action, o.Profile.Name, o.Type.Label)
	heading := words.heading.In(l)
	letter := mail.Message{
		Org: m.Org, Person: o.PersonID, Topic: topicInvitation, Ref: string(m.ID), Bulk: bulk,
		To: cmp.Or(m.Channel().Address, m.Email), ToName: m.RecipientName, Sender: o.Profile.Sender(s.Site),
		Subject: heading, Heading: heading,
		Paragraphs: []string{words.lead.In(l), words.next.In(l)},
		Button:     mail.Button{Label: words.button.In(l), URL: s.Landing(m)},
		Footnote:   footnote(m.Invitation, o.Org).In(l),
	}
	own := *cmp.Or(m.Wording, &Wording{})
	var ofType grant.MailDesign
	if m.Action == ReceiveOffer && o.Type.ID != "" {
		letter.Facts, letter.ImageURL = factsOf(l, o), s.Site.URL(o.Type.BitmapPath())
		if own.Landing == "" { // another site's page has ways of its own
			letter.Button, letter.Others = s.ways(m, o.Type)
		}
		if own.Heading == "" { // otherwise it is news of a credential that they have had for a while
			ofType = s.worded(o)
		}
	}
	letter.Subject, letter.Heading = cmp.Or(own.Subject, ofType.Subject, heading), cmp.Or(own.Heading, ofType.Subject, heading)
	if lead := slices.Concat(own.Lead, paragraphsOf(ofType.Body)); len(lead) > 0 {
		letter.Paragraphs = append(lead, words.next.In(l))
	}
	return letter
}

// worded is a type's own mail, with an offer's values in it.
func (s *Service) worded(o offer.Offer) grant.MailDesign {
	own := o.Type.Design.Mail
	if own == (grant.MailDesign{}) {
		return own
	}
	fields := o.Promised(s.Now()).MergeFields(s.Language)
	return grant.MailDesign{Subject: text.Shorten(strings.TrimSpace(fields.Fill(own.Subject)), 200), Body: fields.Fill(own.Body)}
}

var blankLine = regexp.MustCompile(`\n\s*\n`)

func paragraphsOf(body string) []string {
	return slices.DeleteFunc(blankLine.Split(body, -1), func(paragraph string) bool { return strings.TrimSpace(paragraph) == "" })
}

// ways are a letter's buttons. Each opens the invite page, since mail scanners press the buttons of the page that they land on.
func (s *Service) ways(m Minted, t grant.Type) (first mail.Button, others []mail.Button) {
	l := s.Language
	labels := map[grant.Way]string{grant.ToWallet: l.Say("Add to your wallet"), grant.AsCertificate: l.Say("Get the certificate"), grant.OnLinkedIn: l.Say("Add to LinkedIn")}
	buttons := slice.Map(grant.WaysFrom(t.Design.First), func(way grant.Way) mail.Button {
		return mail.Button{Label: labels[way], URL: s.Link(m.Token) + "&way=" + string(way)}
	})
	buttons[0].URL = s.Link(m.Token) // which is also the address to copy
	return buttons[0], buttons[1:]
}

// letterWords are the sentences of a letter that depend on its action.
type letterWords struct{ heading, lead, next, button message.Message }

// wordsFor words a letter from sender. The credential's label is empty if the invitation names no one type.
func wordsFor(action Action, sender, label string) letterWords {
	var w letterWords
	switch action {
	case ReceiveOffer:
		w.heading = message.New("Your %s credential is ready", label)
		if label == "" {
			w.heading = message.New("Your credential is ready")
		}
		w.lead = message.New("%s has issued you a digital credential.", sender)
		w.next = message.New("Keep it on your phone or on paper, and you can prove it wherever you are.")
		w.button = message.New("Add to your wallet")
	case PresentCredential:
		w.heading = message.New("Please show your %s credential", label)
		w.lead = message.New("%s asks to see your %s credential.", sender, label)
		if label == "" {
			w.heading = message.New("Please show your credential")
			w.lead = message.New("%s asks to see your credential.", sender)
		}
		w.next = message.New("Your wallet app shows you what is asked for before anything is shared.")
		w.button = message.New("Show your credential")
	case VerifyIdentity:
		w.heading = message.New("Please confirm who you are")
		w.lead = message.New("%s asks you to confirm your identity.", sender)
		w.next = message.New("It takes about a minute.")
		w.button = message.New("Confirm who you are")
	case FoundOrganisation:
		w.heading = message.New("Set up your organisation on Laurel")
		w.lead = message.New("%s has invited you to issue digital credentials with Laurel.", sender)
		w.next = message.New("You will be the first admin of your own organisation.")
		w.button = message.New("Set up your organisation")
	}
	return w
}

func footnote(i Invitation, org account.Org) message.Message {
	until := org.Date(i.ExpiresAt)
	if i.Shared() {
		return message.Plural(i.MaxRedemptions, "Up to %d person can use this link, until %s.", "Up to %d people can use this link, until %s.", until)
	}
	return message.New("This link is only for you, and works until %s.", until)
}

func factsOf(l *message.Language, o offer.Offer) []mail.Fact {
	if o.Type.Label == "" {
		return nil
	}
	issued := l.Say("Issued by")
	if o.AwardedBy != "" {
		issued = l.Say("Checked by")
	}
	facts := []mail.Fact{
		{Label: l.Say("Credential"), Value: o.Type.Label},
		{Label: l.Say("Name"), Value: o.RecipientName},
		{Label: issued, Value: o.Profile.Name},
		{Label: l.Say("Awarded by"), Value: o.AwardedBy},
		{Label: l.Say("Number"), Value: o.Number},
		{Label: l.Say("Obtained on"), Value: o.ObtainedOn.In(l)},
		{Label: l.Say("Valid until"), Value: o.Org.Day(o.ExpiresAt).In(l)},
	}
	return slices.DeleteFunc(facts, func(f mail.Fact) bool { return f.Value == "" })
}
