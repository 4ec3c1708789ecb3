package invitation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/db"
)

// SampleLetter is the mail of a type whose design need not have been saved, for nobody. Its links lead to no invitation.
func (s *Service) SampleLetter(ctx context.Context, by account.Actor, t grant.Type) (mail.Message, error) {
	if err := by.Require(account.Admin); err != nil {
		return mail.Message{}, err
	}
	var c fault.Check
	t.Design = t.Design.Check(&c, t.Claims)
	if err := c.Err(); err != nil {
		return mail.Message{}, err
	}
	profile, err := account.LoadProfile(ctx, s.DB, by.Org.ID, "")
	if err != nil {
		return mail.Message{}, err
	}
	g := t.Sample(by.Org, profile, s.Now())
	o := offer.Offer{Org: by.Org, Type: t, Profile: profile, RecipientName: g.HolderName, Facts: g.Facts, Claims: g.Claims, ExpiresAt: g.LastDay.End(by.Org.Location())}
	return s.letter(Minted{Token: "sample", Invitation: Invitation{Org: by.Org.ID, Action: ReceiveOffer, ExpiresAt: s.Now().Add(DefaultLife)}}, o, false), nil
}

// SendSample mails SampleLetter to the actor.
func (s *Service) SendSample(ctx context.Context, by account.Actor, t grant.Type) error {
	letter, err := s.SampleLetter(ctx, by, t)
	if err != nil {
		return err
	}
	if by.Email == "" {
		return fault.Conflict("You have no email address to send it to.")
	}
	if err := s.accounts.ThrottleMail(ctx, "sample "+by.Email); err != nil { // apart from the count of their sign-in links
		return err
	}
	letter.Topic, letter.Ref, letter.Person, letter.To, letter.ToName = "sample", "", by.Person, by.Email, by.Name
	letter.Footnote = s.Language.Say("This is a test with sample details. Its buttons lead to no credential.")
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.Mail.Send(ctx, tx, letter) })
}
