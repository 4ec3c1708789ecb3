package door

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

const topicHID mail.Topic = "hid-invitation"

// syncHID takes the one step that a credential needs, and says when to ask HID about it again. HID cannot pause
// a credential, so one that is not in force is withdrawn, and its holder invited afresh when it is again.
func (s *Service) syncHID(ctx context.Context, c Credential, now time.Time) (time.Time, error) {
	var never time.Time
	if !c.InForce(now) && c.HID == nil {
		return never, s.suspend(ctx, c)
	}
	client, err := s.providers.HID(ctx, c.Org)
	if err != nil {
		return never, err
	}
	switch {
	case !c.InForce(now):
		if err := client.Withdraw(ctx, *c.HID); err != nil {
			return never, err
		}
		return never, s.suspend(ctx, c)
	case c.HID == nil:
		return now.Add(time.Minute), s.invite(ctx, client, c)
	case c.Status == Invited:
		return s.pollHID(ctx, client, c, now)
	}
	return never, nil
}

// pollHID asks what has become of an invitation, and says when to ask again: often in its first hour, and then less so.
func (s *Service) pollHID(ctx context.Context, client *hid.Client, c Credential, now time.Time) (time.Time, error) {
	var never time.Time
	status, err := client.Poll(ctx, *c.HID)
	if err != nil {
		return never, err
	}
	switch status.State {
	case hid.Redeemed:
		return never, s.hidChange(ctx, c, func(tx bun.Tx, c Credential) error { return s.activate(ctx, tx, c, status) })
	case hid.Ended: // deleting it returns what was reserved, and makes room for a new invitation
		return never, s.hidChange(ctx, c, func(tx bun.Tx, c Credential) error {
			return s.remove(ctx, tx, event.From(c.Org, event.ByExternal), c)
		})
	case hid.Pending:
	}
	if now.Sub(c.InvitedAt) < time.Hour {
		return now.Add(time.Minute), nil
	}
	return now.Add(10 * time.Minute), nil
}

// hidChange records what HID said, unless the credential was deleted meanwhile and so has another sync queued.
func (s *Service) hidChange(ctx context.Context, c Credential, change func(bun.Tx, Credential) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c, err := lock(ctx, tx, c)
		if err != nil {
			return err
		}
		if c.Deleted() {
			return nil
		}
		return change(tx, c)
	})
}

var hidColumns = []string{"status", "hid_ref", "sealed_value", "value_mac", "invited_at", "code_expires_at"}

func (s *Service) suspend(ctx context.Context, c Credential) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c, err := lock(ctx, tx, c)
		if err != nil {
			return err
		}
		if c.Status == Suspended {
			return nil
		}
		if err := save(ctx, tx, &Credential{ID: c.ID, Status: Suspended}, hidColumns...); err != nil {
			return err
		}
		if c.Deleted() {
			return nil
		}
		if err := s.Mail.Cancel(ctx, tx, topicHID, string(c.ID)); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, event.From(c.Org, event.BySystem), c.event(Updated))
	})
}

func (s *Service) invite(ctx context.Context, client *hid.Client, c Credential) error {
	p, err := account.LoadPerson(ctx, s.DB, c.Org, c.Person)
	if err != nil {
		return err
	}
	user, err := client.CreateUser(ctx, hid.User{ExternalID: string(p.ID), Name: p.Name, Email: p.Email})
	if err != nil {
		return err
	}
	invitation, err := client.Invite(ctx, user)
	if err != nil {
		return err
	}
	// HID has now reserved a credential, which only this Ref can withdraw.
	ctx = context.WithoutCancel(ctx)
	if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.keepInvitation(ctx, tx, c, invitation) }); err != nil {
		return errors.Join(err, client.Withdraw(ctx, invitation.Ref))
	}
	return nil
}

func (s *Service) keepInvitation(ctx context.Context, tx bun.Tx, c Credential, invitation hid.Invitation) error {
	c, err := lock(ctx, tx, c)
	if err != nil {
		return err
	}
	// Those who heard of the credential while it had no code need to hear again.
	late := c.Status != Invited || c.Failure != ""
	c.Status = Invited
	c.HID = &invitation.Ref
	c.InvitedAt = s.Now()
	c.CodeExpiresAt = invitation.Expires
	c.Sealed = s.Master.Seal(valuePurpose, []byte(invitation.Code))
	if err := save(ctx, tx, &c, hidColumns...); err != nil {
		return err
	}
	if c.Deleted() {
		return nil // the sync that deleting it queued withdraws the invitation
	}
	if late {
		if err := s.Events.Record(ctx, tx, event.From(c.Org, event.BySystem), c.event(Updated)); err != nil {
			return err
		}
	}
	setups, err := provider.Load(ctx, tx, c.Org)
	if err != nil {
		return err
	}
	if setups[provider.HID].ReturnCodes || !c.InForce(s.Now()) {
		return nil
	}
	return s.mailCode(ctx, tx, c, invitation)
}

func (s *Service) mailCode(ctx context.Context, tx bun.Tx, c Credential, invitation hid.Invitation) error {
	org, err := account.LoadOrg(ctx, tx, c.Org)
	if err != nil {
		return err
	}
	p, err := account.LoadPerson(ctx, tx, c.Org, c.Person)
	if err != nil {
		return err
	}
	if p.Email == "" {
		return nil
	}
	footnote := message.New("The code works once. Keep it to yourself: whoever enters it can open doors as you.")
	if !invitation.Expires.IsZero() {
		footnote = message.Join(footnote, message.New("It runs out on %s.", org.Date(invitation.Expires)))
	}
	lead := message.New("%s has given you a key for your phone. Install the HID Mobile Access app from your app store, and enter this code.", org.Name)
	return s.accounts.Write(ctx, tx, c.Org, p.Letter(topicHID, mail.Message{
		Ref:        string(c.ID),
		Subject:    s.Language.Say("Open doors at %s with your phone", org.Name),
		Heading:    s.Language.Say("Your invitation to HID Mobile Access"),
		Paragraphs: []string{lead.In(s.Language)},
		Code:       string(invitation.Code),
		Footnote:   footnote.In(s.Language),
	}))
}

// activate replaces an invited credential with a new, active one, which a door knows by its card number.
func (s *Service) activate(ctx context.Context, tx bun.Tx, invited Credential, status hid.Status) error {
	c := s.newCredential(invited.Org, invited.Person, invited.Kind, HIDMobile)
	c.Status, c.HID = Active, invited.HID
	if status.CardNumber != "" {
		c.MAC = s.mac(c.Kind, string(status.CardNumber))
	}
	if _, err := tx.NewDelete().Model(&invited).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("delete redeemed HID invitation: %w", err)
	}
	if _, err := tx.NewInsert().Model(&c).Returning("NULL").Exec(ctx); err != nil {
		return fmt.Errorf("store active HID credential: %w", err)
	}
	if err := s.Jobs.Add(ctx, tx, syncArgs{c.ID}, nil); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, event.From(c.Org, event.ByExternal), invited.event(Deleted), c.event(Created))
}
