package review

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

// Decision is an issuer's answer to a request.
type Decision struct {
	Status  Status
	Comment string
	Giving
	// Whole says that the issuer was shown every fact, so that one which is empty is meant to be. See Request.Confirmed.
	Whole bool
	// Seen is the Version that the issuer saw, if it is known. Approving any other is refused.
	Seen string
}

// Decide closes a pending request. Of two issuers who decide at once, one gets a conflict.
func (s *Service) Decide(ctx context.Context, by account.Actor, request id.Request, d Decision) (Request, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Request{}, err
	}
	var c fault.Check
	d.Comment = c.Text("comment", "comment", d.Comment, maxText)
	if d.Status != Approved && d.Status != Denied {
		c.Add("decision", "The decision must be approved or denied.")
	}
	if err := c.Err(); err != nil {
		return Request{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		r, err := lockRequest(ctx, tx, by, request)
		if err != nil {
			return r, err
		}
		r.Comment = d.Comment
		if err := save(ctx, tx, &r, "comment"); err != nil {
			return r, err
		}
		if d.Status == Approved {
			err = s.approve(ctx, tx, by, r, d)
		} else {
			err = s.deny(ctx, tx, by, r)
		}
		if err != nil {
			return r, err
		}
		return LoadRequest(ctx, tx, r.Org, r.ID)
	})
}

// lockRequest returns a pending request that the actor may decide. The requester's row is the lock.
func lockRequest(ctx context.Context, tx bun.Tx, by account.Actor, request id.Request) (Request, error) {
	r, err := LoadRequest(ctx, tx, by.Org.ID, request)
	if err != nil {
		return r, err
	}
	if err := r.Type.RequireIssuer(by); err != nil {
		return r, err
	}
	if err := by.RefuseSelf(r.PersonID, ""); err != nil {
		return r, err
	}
	if _, err := account.LockPerson(ctx, tx, r.Org, r.PersonID); err != nil {
		return r, err
	}
	r, err = LoadRequest(ctx, tx, r.Org, r.ID)
	if err != nil {
		return r, err
	}
	return r, r.RequirePending()
}

// Confirmed is the facts that an approval gives, if it names only some. What the requester proposed does not count until
// an issuer confirms it, but silence must not make a card last longer than its own holder says: their dates are taken
// where they end it sooner than the type's validity would.
func (r Request) Confirmed(named grant.Facts, today calendar.Day) grant.Facts {
	if named.ObtainedOn == "" && (named.LastDay == "" || r.ObtainedOn <= named.LastDay) {
		named.ObtainedOn = r.ObtainedOn
	}
	if named.LastDay == "" && r.LastDay >= named.ObtainedOn {
		byValidity := r.Type.LastDay(cmp.Or(named.ObtainedOn, today))
		if byValidity == "" || r.LastDay < byValidity {
			named.LastDay = r.LastDay
		}
	}
	return named
}

// approve makes or corrects the grant, and closes the request.
func (s *Service) approve(ctx context.Context, tx bun.Tx, by account.Actor, r Request, d Decision) error {
	if d.Seen != "" && d.Seen != r.Version() {
		return fault.Conflict("%s has changed this request, or their name, since you opened it. Look at it again.", r.Person.DisplayName()).WithCode(Changed)
	}
	if r.Corrects != "" {
		return s.approveCorrection(ctx, tx, by, r, d)
	}
	if !d.Whole {
		d.Facts = r.Confirmed(d.Facts, by.Org.Day(s.Now()))
	}
	d.Claims = r.Type.Claims.Known(r.Claims).With(d.Claims)
	lead := []string{s.Language.Say("Your request for %s has been approved.", r.Type.Label)}
	if r.Comment != "" {
		lead = append(lead, s.Language.Say("The issuer wrote: %s", r.Comment))
	}
	g, err := s.grant(ctx, tx, by, grant.Grant{Person: r.Person, Type: r.Type, Source: grant.FromRequest}, d.Giving, lead)
	if err != nil {
		return err
	}
	if g.Status == grant.Active { // ApproveGranted has closed the request
		return nil
	}
	r.GrantID = g.ID
	return s.resolve(ctx, tx, by, r, Approved)
}

// Changed marks the refusal to approve a request that is no longer what the issuer saw.
const Changed fault.Code = "request_changed"

// approveCorrection changes only what the issuer names, as with any correction.
func (s *Service) approveCorrection(ctx context.Context, tx bun.Tx, by account.Actor, r Request, d Decision) error {
	act := grant.Act{Reason: text.Cut(cmp.Or(r.Comment, r.Note), 1000), Quiet: d.Quiet}
	_, err := s.grants.CorrectIn(ctx, tx, by, r.Corrects, act, func(said *grant.Statement) {
		said.HolderName = cmp.Or(d.HolderName, said.HolderName)
		said.Claims = said.Claims.With(d.Claims)
		if d.Whole {
			said.Facts = d.Facts
		} else {
			said.Facts = grant.Facts{
				ObtainedOn: cmp.Or(d.Facts.ObtainedOn, said.ObtainedOn), LastDay: cmp.Or(d.Facts.LastDay, said.LastDay),
				AwardedBy: cmp.Or(d.Facts.AwardedBy, said.AwardedBy), Number: cmp.Or(d.Facts.Number, said.Number),
			}
		}
	})
	if err != nil {
		return err
	}
	r.GrantID = r.Corrects
	return s.resolve(ctx, tx, by, r, Approved)
}

// resolve closes a pending request whose maker is locked.
func (s *Service) resolve(ctx context.Context, tx bun.Tx, by account.Actor, r Request, status Status) error {
	r.Status = status
	r.Waiting = false
	r.ResolvedAt = s.Now()
	r.ResolvedByID = by.Person
	if err := save(ctx, tx, &r, "status", "withdrawn", "waiting_on_requester", "resolved_at", "resolved_by", "grant_id"); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, by.Source(), r.decided())
}

func (s *Service) deny(ctx context.Context, tx bun.Tx, by account.Actor, r Request) error {
	if err := s.resolve(ctx, tx, by, r, Denied); err != nil {
		return err
	}
	l := s.Language
	m := mail.Message{
		Subject:    l.Say("Your request for %s was not approved", r.Type.Label),
		Paragraphs: []string{l.Say("You can ask again whenever you are ready.")},
		Button:     mail.Button{Label: l.Say("See your requests"), URL: s.Site.URL(address.MyRequests)},
	}
	if r.Corrects != "" {
		m.Subject = l.Say("Your %s credential was not corrected", r.Type.Label)
		m.Button = mail.Button{Label: l.Say("See your request"), URL: s.Site.URL(address.MyRequest.For(r.ID))}
	}
	if r.Comment != "" {
		m.Paragraphs = append([]string{l.Say("The issuer wrote: %s", r.Comment)}, m.Paragraphs...)
	}
	return s.tellRequester(ctx, tx, r, m)
}
