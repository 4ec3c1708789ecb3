package door

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Revealed is a credential with whichever secret it has to show.
type Revealed struct {
	Credential
	Value secret.Token // a PIN or a card number
	URL   secret.Token // of a pass that is in no wallet
	Code  secret.Token // of an HID invitation
}

func (s *Service) reveal(by account.Actor, c Credential) (r Revealed, err error) {
	if !c.openTo(by) {
		return Revealed{}, errMissing
	}
	r.Credential = c
	switch {
	case !c.Slug.Mobile():
		r.Value, err = s.open(c)
	case c.Status != Invited: // its link or code is spent
	case c.Slug == WalletPass:
		r.URL = secret.Token(s.Site.URL(s.linkPath(c)))
	default:
		r.Code, err = s.open(c)
	}
	return r, err
}

// Reveal opens credentials for a program of their holder's or an admin's. Each pass URL is audited before it is
// handed over. HID codes are left out unless the organisation sends those itself.
func (s *Service) Reveal(ctx context.Context, by account.Actor, credentials ...Credential) ([]Revealed, error) {
	revealed := make([]Revealed, len(credentials))
	var events []event.Event
	for i, c := range credentials {
		r, err := s.reveal(by, c)
		if err != nil {
			return nil, err
		}
		if r.URL != "" {
			events = append(events, c.event(LinkShown))
		}
		if r.Code != "" {
			setups, err := provider.Load(ctx, s.DB, c.Org)
			if err != nil {
				return nil, err
			}
			if !setups[provider.HID].ReturnCodes {
				r.Code = ""
			}
		}
		revealed[i] = r
	}
	return revealed, s.record(ctx, by.Source(), events...)
}

// Show opens a credential for its holder or an admin to look at, and audits whatever secret that shows.
func (s *Service) Show(ctx context.Context, by account.Actor, which ID) (Revealed, error) {
	c, err := s.Credential(ctx, by, which)
	if err != nil {
		return Revealed{}, err
	}
	r, err := s.reveal(by, c)
	if err != nil {
		return Revealed{}, err
	}
	switch {
	case r.URL != "":
		err = s.record(ctx, by.Source(), c.event(LinkShown))
	case r.Value != "" || r.Code != "":
		err = s.record(ctx, by.Source(), c.event(Shown))
	}
	return r, err
}

func (s *Service) record(ctx context.Context, source event.Source, events ...event.Event) error {
	if len(events) == 0 {
		return nil
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.Events.Record(ctx, tx, source, events...) })
}
