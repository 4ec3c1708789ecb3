package invitation

import (
	"cmp"
	"context"
	"crypto/hmac"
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
		c.row.Name, c.row.Email = check.Required("name", "name you go by", name, 200), check.Email("email", email)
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
	c.row.CodeMAC, c.row.ExpiresAt = s.codeMAC(c.row, code), s.Now().Add(checkLife)
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if found, err := db.Changed(tx.NewUpdate().Model(&c.row).WherePK().Column("email", "name", "code_mac", "expires_at").Exec(ctx)); !found {
			return cmp.Or[error](err, errNoCheck)
		}
		err := s.Mail.Send(ctx, tx, mail.Message{
			Org: c.Invitation.Org, Person: c.Offer.PersonID, Topic: topicCode, To: c.row.Email, Sender: c.Offer.Profile.Sender(s.Site),
			Subject: "Your code from " + c.Offer.Profile.Name, Heading: "Confirm that it is you", Code: code,
			Paragraphs: []string{"Enter this code on the page that asked for it. Do not give it to anyone, not even to " + c.Offer.Profile.Name + "."},
			Footnote:   "It works once, for half an hour. If you did not ask for it, ignore this email.",
		})
		if err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, c.Invitation.recipient(), c.Invitation.event(CodeMailed))
	})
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
	return cmp.Or(err, refusal)
}

func (s *Service) tryCode(ctx context.Context, tx bun.Tx, c Checking, code string) (refusal, err error) {
	if err := s.relock(ctx, tx, &c.Redemption); err != nil {
		return nil, err
	}
	if err := tx.NewSelect().Model(&c.row).WherePK().Scan(ctx); db.IsMissing(err) {
		return errNoCheck, nil
	} else if err != nil || c.Refusal() != nil || hmac.Equal(c.row.CodeMAC, s.codeMAC(c.row, code)) {
		return c.Refusal(), err
	}
	i := &c.Invitation
	events, failures := []event.Event{i.noted(CheckFailed, string(offer.EmailCode), "A wrong code was entered.")}, c.row.Failures+1
	if !i.Shared() { // on a poster, one person's mistakes must not lock the others out
		i.CheckFailures++
		failures = i.CheckFailures
	}
	statement := "UPDATE identity_checks SET failures = failures + 1 WHERE id = ?"
	refusal = fault.Field("code", "That is not the code we sent. Tries left: %d.", MaxCodeFailures-failures)
	if i.Locked() {
		i.Status, i.FailureReason = Failed, "The wrong identity code was entered too often."
		events, refusal = append(events, i.noted(HasFailed, "", i.FailureReason)), c.Refusal()
		if err := s.stop(ctx, tx, []Invitation{*i}); err != nil {
			return nil, err
		}
	} else if failures >= MaxCodeFailures {
		statement, refusal = "DELETE FROM identity_checks WHERE id = ?", fault.Forbidden("The wrong code was entered too often. Open the invitation again to get a new one.")
	}
	if _, err := tx.ExecContext(ctx, statement, c.row.ID); err != nil {
		return nil, err
	}
	return refusal, s.save(ctx, tx, i.recipient(), i, events...)
}
