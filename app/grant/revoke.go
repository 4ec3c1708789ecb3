package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// TopicRevoked is the topic of the mail that tells a holder. Its Ref is the grant.
const TopicRevoked mail.Topic = "grant-revoked"

// CheckReason checks and trims the reason for a revocation.
func CheckReason(c *fault.Check, field, reason string) string {
	return c.Text(field, "reason", reason, 1000)
}

// Revoke ends a grant, and every copy of it.
func (s *Service) Revoke(ctx context.Context, by account.Actor, grant id.Grant, reason string) (Grant, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) { return s.RevokeIn(ctx, tx, by, grant, reason, false) })
}

// RevokeHeld is Revoke for the active grant that a person has of a type.
func (s *Service) RevokeHeld(ctx context.Context, by account.Actor, person id.Person, typeValue, reason string) (Grant, error) {
	t, err := s.Issuable(ctx, by, typeValue)
	if err != nil {
		return Grant{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Grant, error) {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return Grant{}, err
		}
		if err := by.RefuseSelf(p.ID, ""); err != nil {
			return Grant{}, err
		}
		// A superseded grant can outlast the one that replaced it, and its copies then still verify.
		var g Grant
		err = tx.NewSelect().Model(&g).Where("person_id = ? AND type_id = ? AND status IN (?, ?)", p.ID, t.ID, Active, Superseded).
			Where("expires_at IS NULL OR expires_at > ?", s.Now()).OrderExpr("status = ? DESC, granted_at DESC", Active).Limit(1).Scan(ctx)
		if db.IsMissing(err) {
			return g, fault.NotFound("%s has no active %s credential.", p.Called(), t.Label)
		}
		if err != nil {
			return g, fmt.Errorf("find the grant to revoke: %w", err)
		}
		return s.RevokeIn(ctx, tx, by, g.ID, reason, false)
	})
}

// RevokeIn is Revoke inside a transaction. Every earlier grant that was superseded ends with it, since its
// copies are still in wallets. Offers, passes and the rest follow the event.
// Set bulk for one of many revocations, so that its mail waits behind other mail.
func (s *Service) RevokeIn(ctx context.Context, tx bun.Tx, by account.Actor, grant id.Grant, reason string, bulk bool) (Grant, error) {
	g, err := s.LoadGrant(ctx, tx, by.Org.ID, grant)
	if err != nil {
		return g, err
	}
	if err := g.Type.RequireIssuer(by); err != nil {
		return g, err
	}
	if err := by.RefuseSelf(g.PersonID, ""); err != nil {
		return g, err
	}
	var c fault.Check
	reason = CheckReason(&c, "reason", reason)
	if err := c.Err(); err != nil {
		return g, err
	}
	if _, err := account.LockPerson(ctx, tx, g.Org, g.PersonID); err != nil {
		return g, err
	}
	var ended []id.Grant
	err = tx.NewRaw(`UPDATE grants SET status = 'revoked', revoked_at = ?, revoked_by = ?, revocation_reason = ?
		WHERE person_id = ? AND type_id = ? AND status <> 'revoked' AND (id = ? OR (status = 'superseded' AND granted_at <= ?)) RETURNING id`,
		s.Now(), bun.NullZero(by.Person), reason, g.PersonID, g.TypeID, g.ID, g.GrantedAt).Scan(ctx, &ended)
	if err != nil {
		return g, fmt.Errorf("revoke the grant: %w", err)
	}
	if len(ended) == 0 {
		return g, fault.Conflict("This credential has already been revoked.")
	}
	if err := statuslist.Revoke(ctx, tx, ended); err != nil {
		return g, err
	}
	g, err = s.LoadGrant(ctx, tx, g.Org, g.ID)
	if err != nil {
		return g, err
	}
	revoked := g.event(WasRevoked)
	revoked.Note = reason
	if err := s.Events.Record(ctx, tx, by.Source(), revoked); err != nil {
		return g, err
	}
	return g, s.TellRevoked(ctx, tx, by.Org, g, bulk)
}

// TellRevoked mails the holder of a revoked grant, if they have an address, under the profile that issued it.
func (s *Service) TellRevoked(ctx context.Context, tx bun.Tx, org account.Org, g Grant, bulk bool) error {
	if g.Person.Email == "" {
		return nil
	}
	_, holdsNewer, err := s.Held(ctx, tx, g.PersonID, g.TypeID)
	if err != nil {
		return err
	}
	profile, err := s.ProfileOf(ctx, tx, g)
	if err != nil {
		return err
	}
	l := s.Language
	news := l.Say("Your %s credential has been revoked", g.Type.Label)
	effect := l.Say("%s has revoked this credential. Any copy in a wallet now reads as revoked, and it no longer opens work or doors.", profile.Name)
	if holdsNewer {
		news = l.Say("An earlier %s credential of yours has been revoked", g.Type.Label)
		effect = l.Say("%s has revoked this credential. Any copy in a wallet now reads as revoked. The one that you hold now is not affected.",
			profile.Name)
	}
	return s.Mail.Send(ctx, tx, g.Person.Letter(TopicRevoked, mail.Message{
		Org: g.Org, Sender: profile.Sender(s.Site), Bulk: bulk, Ref: string(g.ID), Subject: news, Heading: news,
		Paragraphs: []string{effect},
		Facts:      RevocationFacts(l, g.Type, org.Date(g.RevokedAt), g.RevocationReason),
		Button:     mail.Button{Label: l.Say("See your credentials"), URL: s.Site.URL(address.MyCredentials)},
		Footnote:   l.Say("If you think this is a mistake, contact %s.", profile.Name),
	}))
}

// RevocationFacts is the table in mail about a revoked grant or offer. The reason may be empty.
func RevocationFacts(l *message.Language, t Type, revokedOn message.Date, reason string) []mail.Fact {
	facts := []mail.Fact{
		{Label: l.Say("Credential"), Value: t.Label},
		{Label: l.Say("Revoked"), Value: revokedOn.In(l)},
	}
	if reason != "" {
		facts = append(facts, mail.Fact{Label: l.Say("Reason"), Value: reason})
	}
	return facts
}
