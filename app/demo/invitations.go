package demo

import (
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
)

// invitations adds one of each kind beside those that grants have sent: a poster, links that failed or ran out, and the other actions.
func (s *story) invitations() {
	invite := func(by string, item invitation.Item, channel invitation.Channel, days int) invitation.Minted {
		terms := invitation.Terms{Life: time.Duration(days) * 24 * time.Hour, Channels: []invitation.Preference{{Channel: channel}}}
		return must(s.Invitations.Create(s.ctx, s.cast[by], item, terms))
	}
	ofType := func(action invitation.Action, value, email, name string) invitation.Item {
		return invitation.Item{Action: action, Scope: invitation.ScopeType, Target: value, Recipient: invitation.To(email, name)}
	}
	to := func(action invitation.Action, email, name string) invitation.Item {
		return invitation.Item{Action: action, Scope: invitation.ScopeEmail, Target: "recipient", Recipient: invitation.To(email, name)}
	}
	s.at(20, func() {
		invite("ines", ofType(invitation.ReceiveOffer, "site_safety", "zofia@example.org", "Zofia Maj"), invitation.Email, 7)
	})
	s.at(12.9, func() { check(s.Invitations.Sweep(s.ctx)) })
	var mistyped invitation.Minted
	s.at(1.2, func() {
		mistyped = invite("ines", ofType(invitation.ReceiveOffer, "first_aid", "xavier.rouxx@example.org", "Xavier Roux"), invitation.Email, 14)
	})
	s.at(1.19, func() {
		must(s.Invitations.Report(s.ctx, s.cast["morgan"], invitation.Report{Invitation: mistyped.ID, State: invitation.Bounced, Reason: "550 No such mailbox"}))
	})
	s.at(0.8, func() {
		invite("ines", ofType(invitation.PresentCredential, "first_aid", "ben@example.org", "Ben Whitlock"), invitation.Email, 14)
		invite("morgan", to(invitation.VerifyIdentity, "leila@example.org", "Leila Farouk"), invitation.Email, 14)
		invite("morgan", to(invitation.FoundOrganisation, "noor@example.org", "Noor Bakker"), invitation.Email, 14)
	})
	s.at(0.3, func() {
		poster := invitation.Item{Action: invitation.ReceiveOffer, Scope: invitation.ScopeType, Target: "site_safety", Usage: invitation.MultiUse, MaxRedemptions: 30}
		invite("ines", poster, invitation.OutOfBand, 30)
	})
}
