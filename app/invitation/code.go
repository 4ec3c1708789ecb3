package invitation

import (
	"context"
	"crypto/hmac"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

const (
	// CodeDigits is the length of a mailed code.
	CodeDigits = 6
	// MaxCodeFailures wrong codes lock an invitation until it is reissued.
	MaxCodeFailures = 5

	codePurpose secret.Purpose = "identity-code"
	topicCode   mail.Topic     = "identity-code"
)

var (
	codesByAddress = throttle.Rule{
		Name: "identity-code", Limit: 5, Window: time.Hour,
		TooMany: "Too many codes for this address: the limit is %d.",
	}
	// Generous, since a hall of recipients shares one network.
	codesByClient = throttle.Rule{
		Name: "identity-code-client", Limit: 1000, Window: time.Hour,
		TooMany: "Too many codes asked for from your network: the limit is %d.",
	}
)

// Locked reports whether too many wrong codes were tried.
func (i Invitation) Locked() bool { return i.CheckFailures >= MaxCodeFailures }

func (s *Service) codeMAC(check checkRow, code string) []byte {
	return s.Master.MAC(codePurpose, []byte(check.ID+code))
}

// MailCode sends a check's one-time code, in place of any earlier one. The address
// and name are read only where the recipient says who they are.
func (s *Service) MailCode(ctx context.Context, c Checking, email, name string) error {
	if c.row.Method != offer.EmailCode {
		return fault.Conflict("This check is made by signing in, not with a code.")
	}
	if c.Expected() == "" && c.row.Email == "" {
		var check fault.Check
		c.row.Name = check.Required("name", "name you go by", name, 200)
		c.row.Email = check.Email("email", email)
		if err := check.Err(); err != nil {
			return err
		}
	}
	if err := s.Throttle.Take(ctx, codesByAddress, string(c.Invitation.ID)+strings.ToLower(c.row.Email)); err != nil {
		return err
	}
	if err := s.Throttle.Take(ctx, codesByClient, throttle.Client(ctx)); err != nil {
		return err
	}
	code := secret.Digits(CodeDigits)
	c.row.CodeMAC = s.codeMAC(c.row, code)
	c.row.ExpiresAt = s.Now().Add(checkLife)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		found, err := db.Changed(tx.NewUpdate().Model(&c.row).WherePK().Column("email", "name", "code_mac", "expires_at").Exec(ctx))
		if err != nil {
			return fmt.Errorf("store the identity code: %w", err)
		}
		if !found {
			return errNoCheck
		}
		if err := s.Mail.Send(ctx, tx, s.codeLetter(c, code)); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, c.Invitation.byRecipient(), c.Invitation.event(CodeMailed))
	})
}

func (s *Service) codeLetter(c Checking, code string) mail.Message {
	l := s.Language
	sender := c.Offer.Profile
	return mail.Message{
		Org: c.Invitation.Org, Person: c.Offer.PersonID, Topic: topicCode, To: c.row.Email, Sender: sender.Sender(s.Site),
		Subject:    l.Say("Your code from %s", sender.Name),
		Heading:    l.Say("Confirm that it is you"),
		Paragraphs: []string{l.Say("Enter this code on the page that asked for it. Do not give it to anyone, not even to %s.", sender.Name)},
		Code:       code,
		Footnote:   l.Say("It works once, for half an hour. If you did not ask for it, ignore this email."),
	}
}

// TryCode refuses a wrong code, which stays counted. It does not spend a right one: Callback does.
func (s *Service) TryCode(ctx context.Context, c Checking, code string) error {
	code = strings.Join(strings.Fields(code), "")
	if len(code) != CodeDigits {
		return fault.Field("code", "Enter the six digits from the email.")
	}
	ctx = context.WithoutCancel(ctx) // hanging up must not erase a guess
	var refusal error
	err := db.Do(ctx, s.DB, func(tx bun.Tx) (err error) {
		refusal, err = s.tryCode(ctx, tx, c, code)
		return err
	})
	if err != nil {
		return err
	}
	return refusal
}

// tryCode returns its refusal apart from any error, so that the transaction commits the count of wrong codes.
func (s *Service) tryCode(ctx context.Context, tx bun.Tx, c Checking, code string) (refusal, err error) {
	if err := s.relock(ctx, tx, &c.Redemption); err != nil {
		return nil, err
	}
	err = tx.NewSelect().Model(&c.row).WherePK().Scan(ctx)
	if db.IsMissing(err) {
		return errNoCheck, nil
	}
	if err != nil {
		return nil, fmt.Errorf("load the identity check: %w", err)
	}
	if ended := c.Refusal(); ended != nil {
		return ended, nil
	}
	if hmac.Equal(c.row.CodeMAC, s.codeMAC(c.row, code)) {
		return nil, nil
	}
	return s.countWrongCode(ctx, tx, c)
}

// countWrongCode locks a single-use invitation at the last try. For a multi-use one it ends
// only this check, since one person's mistakes must not lock the others out.
func (s *Service) countWrongCode(ctx context.Context, tx bun.Tx, c Checking) (refusal, err error) {
	i := &c.Invitation
	events := []event.Event{i.noted(CheckFailed, string(offer.EmailCode), wrongCode)}
	failures := c.row.Failures + 1
	if !i.Shared() {
		i.CheckFailures++
		failures = i.CheckFailures
	}
	statement := "UPDATE identity_checks SET failures = failures + 1 WHERE id = ?"
	switch {
	case i.Locked():
		i.Status = Failed
		i.FailureReason = tooManyCodes
		events = append(events, i.noted(HasFailed, "", tooManyCodes))
		refusal = c.Refusal()
		if err := s.stop(ctx, tx, []Invitation{*i}); err != nil {
			return nil, err
		}
	case failures >= MaxCodeFailures:
		statement = "DELETE FROM identity_checks WHERE id = ?"
		refusal = fault.Forbidden("The wrong code was entered too often. Open the invitation again to get a new one.")
	default:
		refusal = fault.Field("code", "That is not the code we sent. Tries left: %d.", MaxCodeFailures-failures)
	}
	if _, err := tx.ExecContext(ctx, statement, c.row.ID); err != nil {
		return nil, fmt.Errorf("count the wrong identity code: %w", err)
	}
	return refusal, s.save(ctx, tx, i.byRecipient(), i, events...)
}
