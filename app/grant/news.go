package grant

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

const (
	// TopicRevoked is the topic of the mail that tells a holder of a revocation. Its Ref is the grant.
	TopicRevoked mail.Topic = "grant-revoked"
	// topicChanged is that of all other news of a grant.
	topicChanged mail.Topic = "grant-changed"

	// BulkMail is how many messages from one call are too many to go ahead of other mail.
	BulkMail = 25
)

// News is what a holder is told about a grant.
type News struct {
	Grant      Grant
	Subject    string
	Paragraphs []string
	Facts      []mail.Fact
}

// CareOf finds where to write to people who have no address of their own.
type CareOf func(context.Context, bun.Tx, []id.Person) (map[id.Person]string, error)

// ReachAlsoAt is for wiring.
func (s *Service) ReachAlsoAt(careOf CareOf) { s.careOf = careOf }

// Tell mails each piece of news to its holder, if they have an address, under the profile that issued the grant.
func (s *Service) Tell(ctx context.Context, tx bun.Tx, news ...News) error {
	if len(news) == 0 {
		return nil
	}
	careOf, err := s.careOf(ctx, tx, slice.Map(news, func(n News) id.Person { return n.Grant.PersonID }))
	if err != nil {
		return err
	}
	var messages []mail.Message
	for _, n := range news {
		g := n.Grant
		g.Person.Email = cmp.Or(g.Person.Email, careOf[g.PersonID])
		if g.Person.Email == "" {
			continue
		}
		topic := topicChanged
		if g.Status == Revoked {
			topic = TopicRevoked
		}
		messages = append(messages, g.Person.Letter(topic, mail.Message{
			Org: g.Org, Sender: g.Profile.Sender(s.Site), Bulk: len(news) > BulkMail, Ref: string(g.ID),
			Subject: n.Subject, Heading: n.Subject, Paragraphs: n.Paragraphs, Facts: n.Facts,
			Button:   mail.Button{Label: s.Language.Say("See your credentials"), URL: s.Site.URL(address.MyCredentials)},
			Footnote: s.Language.Say("If you think this is a mistake, contact %s.", g.Profile.Name),
		}))
	}
	return s.Mail.Send(ctx, tx, messages...)
}

// place is one person's place for one type.
type place struct {
	Person id.Person `bun:"person_id"`
	Type   id.Type   `bun:"type_id"`
}

// TellRevoked mails the holders of revoked grants, once for each type that they have lost.
func (s *Service) TellRevoked(ctx context.Context, tx bun.Tx, org account.Org, grants ...Grant) error {
	holders := slice.Map(grants, func(g Grant) id.Person { return g.PersonID })
	var stillHeld []place
	err := tx.NewSelect().Model((*Grant)(nil)).Column("person_id", "type_id").Apply(CountingAt(s.Now())).
		Where("g.person_id IN (?)", bun.List(holders)).Scan(ctx, &stillHeld)
	if err != nil {
		return fmt.Errorf("find what the holders still hold: %w", err)
	}
	held, told := map[place]bool{}, map[place]bool{}
	for _, p := range stillHeld {
		held[p] = true
	}
	var news []News
	for _, g := range grants {
		lost := place{g.PersonID, g.TypeID}
		if !told[lost] {
			told[lost] = true
			news = append(news, s.revocationNews(org, g, held[lost]))
		}
	}
	return s.Tell(ctx, tx, news...)
}

func (s *Service) revocationNews(org account.Org, g Grant, holdsNewer bool) News {
	l := s.Language
	subject := l.Say("Your %s credential has been revoked", g.Type.Label)
	effect := l.Say("%s has revoked this credential. Any copy in a wallet now reads as revoked, and it no longer opens work or doors.", g.Profile.Name)
	if holdsNewer {
		subject = l.Say("An earlier %s credential of yours has been revoked", g.Type.Label)
		effect = l.Say("%s has revoked this credential. Any copy in a wallet now reads as revoked. The one that you hold now is not affected.",
			g.Profile.Name)
	}
	facts := RevocationFacts(l, g.Type, g.HolderName, org.Date(g.RevokedAt), g.RevocationReason)
	return News{Grant: g, Subject: subject, Paragraphs: []string{effect}, Facts: facts}
}

// RevocationFacts is the table in mail about a revoked grant or offer. The name and the reason may be empty.
func RevocationFacts(l *message.Language, t Type, name string, revokedOn message.Date, reason string) []mail.Fact {
	return givenFacts(
		mail.Fact{Label: l.Say("Credential"), Value: t.Label},
		mail.Fact{Label: l.Say("Name"), Value: name},
		mail.Fact{Label: l.Say("Revoked"), Value: revokedOn.In(l)},
		mail.Fact{Label: l.Say("Reason"), Value: reason})
}

func givenFacts(facts ...mail.Fact) []mail.Fact {
	return slices.DeleteFunc(facts, func(f mail.Fact) bool { return f.Value == "" })
}

func (s *Service) suspensionNews(org account.Org, g Grant) News {
	l := s.Language
	return News{
		Grant: g, Subject: l.Say("Your %s credential has been suspended", g.Type.Label),
		Paragraphs: []string{
			l.Say("%s has suspended this credential. While that lasts it is not valid, and it opens no work or doors.", g.Profile.Name),
			l.Say("We will email you when the suspension ends."),
		},
		Facts: givenFacts(
			mail.Fact{Label: l.Say("Credential"), Value: g.Type.Label},
			mail.Fact{Label: l.Say("Name"), Value: g.HolderName},
			mail.Fact{Label: l.Say("Suspended until"), Value: org.Day(g.SuspendedUntil).In(l)},
			mail.Fact{Label: l.Say("Reason"), Value: g.SuspensionReason}),
	}
}

// NewsOf words the reinstatement, correction or restoring of a grant, given that event and the grant as it is now.
func (s *Service) NewsOf(e event.Event, g Grant) News {
	l, label, from := s.Language, g.Type.Label, g.Profile.Name
	n := News{Grant: g, Facts: givenFacts(
		mail.Fact{Label: l.Say("Credential"), Value: label},
		mail.Fact{Label: l.Say("Name"), Value: g.HolderName},
		mail.Fact{Label: l.Say("Obtained on"), Value: g.ObtainedOn.In(l)},
		mail.Fact{Label: l.Say("Last day"), Value: g.LastDay.In(l)})}
	switch e.Type {
	case Corrected:
		n.Subject = l.Say("Your %s credential has been corrected", label)
		n.Paragraphs = []string{l.Say("%s has corrected this credential. Any older copy in a wallet now reads as revoked.", from)}
	case Restored:
		n.Subject = l.Say("Your %s credential has been restored", label)
		n.Paragraphs = []string{l.Say("%s has undone its revocation. Any older copy in a wallet still reads as revoked.", from)}
	default:
		n.Subject = l.Say("Your %s credential has been reinstated", label)
		n.Paragraphs = []string{l.Say("%s has ended the suspension of this credential.", from)}
	}
	if g.Status == Expired {
		n.Paragraphs = append(n.Paragraphs, l.Say("It is not valid, because its last day was %s.", g.LastDay))
	} else if g.Status == Suspended {
		n.Paragraphs = append(n.Paragraphs, l.Say("It is still suspended."))
	}
	return n
}
