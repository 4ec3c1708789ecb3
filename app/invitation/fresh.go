package invitation

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
)

// TellHolders mails the holders of grants that were reinstated, corrected or restored. Where the grant counts and
// their copy does not, the mail is an invitation to add a fresh one.
func (s *Service) TellHolders(ctx context.Context, tx bun.Tx, events []event.Event) error {
	events = slices.DeleteFunc(slices.Clone(events), grant.WasQuiet)
	if len(events) == 0 {
		return nil
	}
	source := events[0].Source
	org, err := account.LoadOrg(ctx, tx, source.Org)
	if err != nil {
		return err
	}
	grants, err := s.grants.LoadAll(ctx, tx, org.ID, grant.Subjects(events))
	if err != nil {
		return err
	}
	var plain []grant.News
	for i, g := range grants {
		news := s.grants.NewsOf(events[i], g)
		fresh, err := s.needsFreshCopy(ctx, tx, events[i], g)
		if err != nil {
			return err
		}
		if !fresh {
			plain = append(plain, news)
			continue
		}
		if err := s.sendFreshCopy(ctx, tx, account.Actor{Org: org, Person: source.Actor}, news); err != nil {
			return err
		}
	}
	return s.grants.Tell(ctx, tx, plain...)
}

// needsFreshCopy is true after any correction or restoring. After a suspension it is true only if that revoked a copy.
func (s *Service) needsFreshCopy(ctx context.Context, tx bun.Tx, e event.Event, g grant.Grant) (bool, error) {
	if !g.Counts(s.Now()) || g.Person.Email == "" || g.Person.Disabled() {
		return false, nil
	}
	if e.Type != grant.Reinstated {
		return true, nil
	}
	return issuance.LatestCopyRevoked(ctx, tx, g)
}

func (s *Service) sendFreshCopy(ctx context.Context, tx bun.Tx, by account.Actor, news grant.News) error {
	g := news.Grant
	o, err := s.offers.OfGrant(ctx, tx, by, g)
	if err != nil {
		return err
	}
	if err := offer.WaiveTxCode(ctx, tx, &o); err != nil {
		return err
	}
	o.Email = g.Person.Email
	_, err = s.mintOne(ctx, tx, by.Source(), offerItem(&o), Terms{Mail: true, Subject: news.Subject, Heading: news.Subject, Lead: news.Paragraphs})
	return err
}
