package account

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

const topicAccount mail.Topic = "account"

// These are apart from the password rules: a throttled password never blocks a mailed link.
var (
	mailByAddress = throttle.Rule{
		Name: "mail-address", Limit: 5, Window: 15 * time.Minute,
		TooMany: "Too many emails to this address: the limit is %d.",
	}
	mailByClient = throttle.Rule{
		Name: "mail-client", Limit: 100, Window: 15 * time.Minute,
		TooMany: "Too many emails asked for from your network: the limit is %d.",
	}
)

// ThrottleMail counts one use of a public form that sends mail to an address.
func (s *Service) ThrottleMail(ctx context.Context, email string) error {
	return s.Throttle.TakeAll(ctx, throttle.Try{Rule: mailByClient, Key: throttle.Client(ctx)}, throttle.Try{Rule: mailByAddress, Key: strings.ToLower(email)})
}

// LinkRequest asks for a sign-in or reset link. Org is an optional slug, and Next a path of ours.
type LinkRequest struct {
	Purpose          LinkPurpose
	Email, Org, Next string
	Profile          id.Profile // whose look the page had, if not the default's
}

// MailLink mails a link for each account with the address. It answers alike when there is none.
func (s *Service) MailLink(ctx context.Context, in LinkRequest) error {
	var c fault.Check
	in.Email = c.Email("email", in.Email)
	if err := c.Err(); err != nil {
		return err
	}
	if err := s.ThrottleMail(ctx, in.Email); err != nil {
		return err
	}
	people, err := s.accountsOf(ctx, in.Email, in.Org)
	if err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		for _, p := range people {
			link := Link{Purpose: in.Purpose, Org: p.Org, Person: p.ID, Email: p.Email, Name: p.Name, Next: in.Next, look: in.Profile}
			if err := s.sendLink(ctx, tx, link); err != nil {
				return err
			}
		}
		return nil
	})
}

// Join mails a link that confirms the address. Nobody is added until its button is pressed,
// and the password is chosen only then, so that a stranger cannot set one for someone else's address.
// The team, which may be empty, is the organisation's.
func (s *Service) Join(ctx context.Context, org Org, team id.Team, name, email string) error {
	var c fault.Check
	link := Link{Purpose: LinkJoin, Org: org.ID, Team: team, Name: c.Required("name", "name you go by", name, maxName), Email: c.Email("email", email)}
	if err := c.Err(); err != nil {
		return err
	}
	if err := s.ThrottleMail(ctx, link.Email); err != nil {
		return err
	}
	known, err := LoadPersonByEmail(ctx, s.DB, org.ID, link.Email)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	if known.Disabled() {
		return nil // no mail, and the same answer as anyone gets
	}
	link.Person = known.ID
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.sendLink(ctx, tx, link) })
}

// UpdateSelf changes the actor's name at once, and their email once they confirm the new address. That needs a recent sign-in.
func (s *Service) UpdateSelf(ctx context.Context, by Actor, name, email string) (confirming bool, err error) {
	var c fault.Check
	name = c.Required("name", "name you go by", name, maxName)
	email = c.Email("email", email)
	if err := c.Err(); err != nil {
		return false, err
	}
	confirming = !fault.SameEmail(email, by.Email)
	if confirming {
		if err := s.RequireRecent(by); err != nil {
			return false, err
		}
		if err := s.ThrottleMail(ctx, email); err != nil {
			return false, err
		}
	}
	return confirming, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := lockSignedIn(ctx, tx, by)
		if err != nil {
			return err
		}
		if p.Name != name {
			p.Name = name
			if err := s.Save(ctx, tx, by.Source(), &p); err != nil {
				return err
			}
		}
		if !confirming {
			return nil
		}
		if err := dropEmailChange(ctx, tx, p.ID); err != nil {
			return err
		}
		return s.sendLink(ctx, tx, Link{Purpose: LinkChangeEmail, Org: p.Org, Person: p.ID, Email: email, Name: name, Next: address.MyAccount})
	})
}

// dropEmailChange ends a change of address that was never confirmed. Its link may have gone to a mistyped address.
func dropEmailChange(ctx context.Context, q bun.IDB, person id.Person) error {
	_, err := q.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ? AND purpose = ?", person, LinkChangeEmail)
	if err != nil {
		return fmt.Errorf("drop change of address: %w", err)
	}
	return nil
}

// linkMail is what the mail of a link says, and how long the link lasts.
type linkMail struct {
	subject               message.Key // takes the organisation's name
	why, button, footnote message.Key
	life                  time.Duration
}

const (
	lastsAnHour message.Key = "The link works once, for an hour. If you did not ask for it, you can ignore this email."
	lastsADay   message.Key = "The link works once, for a day. If you did not ask for it, you can ignore this email."
)

var linkMails = map[LinkPurpose]linkMail{
	LinkSignIn: {
		subject:  "Sign in to %s",
		why:      "You asked for a link to sign in.",
		button:   "Sign in",
		footnote: lastsAnHour,
		life:     signInLife,
	},
	LinkReset: {
		subject:  "Reset your password for %s",
		why:      "You asked to choose a new password.",
		button:   "Choose a new password",
		footnote: lastsAnHour,
		life:     signInLife,
	},
	LinkJoin: {
		subject:  "Confirm your email to join %s",
		why:      "You asked to join. Confirm that this address is yours, and you are in.",
		button:   "Confirm and join",
		footnote: lastsADay,
		life:     confirmLife,
	},
	LinkChangeEmail: {
		subject:  "Confirm your new email for %s",
		why:      "You asked to use this address from now on. Open the link where you are signed in.",
		button:   "Confirm this address",
		footnote: lastsADay,
		life:     confirmLife,
	},
}

func (s *Service) sendLink(ctx context.Context, tx bun.Tx, link Link) error {
	org, err := LoadOrg(ctx, tx, link.Org)
	if err != nil {
		return err
	}
	wording := linkMails[link.Purpose]
	url, err := s.mintLink(ctx, tx, link, wording.life)
	if err != nil {
		return err
	}
	profile, err := ProfileOrDefault(ctx, tx, org.ID, link.look)
	if err != nil {
		return err
	}
	subject := s.Language.Say(wording.subject, org.Name)
	return s.Mail.Send(ctx, tx, mail.Message{
		Org: org.ID, Sender: profile.Sender(s.Site),
		Topic: topicAccount, Person: link.Person, To: link.Email,
		Subject: subject, Heading: subject,
		Paragraphs: []string{s.Language.Say(wording.why)},
		Button:     mail.Button{Label: s.Language.Say(wording.button), URL: url},
		Footnote:   s.Language.Say(wording.footnote),
	})
}
