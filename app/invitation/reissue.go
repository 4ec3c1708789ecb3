package invitation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// orphaned reports whether the invitation's offer has been deleted.
func (i Invitation) orphaned() bool {
	if i.Action != ReceiveOffer || i.OfferID != "" {
		return false
	}
	return i.Scope == ScopeOffer || i.Scope == ScopeBatchRow || (i.TypeID != "" && !i.Shared())
}

// Resendable refuses an invitation that cannot have a new link in its place, whatever its offer says.
func (i Invitation) Resendable() error {
	switch {
	case i.ReplacedBy != "":
		return fault.Conflict("A new link has already replaced this invitation.")
	case i.Used():
		return fault.Conflict("This invitation has been used, so it cannot be sent again.")
	case i.Status == Revoked || i.Withdrawn:
		return fault.Conflict("This invitation was cancelled, or its address has changed. Make a new one instead.")
	case i.orphaned() && i.TypeID != "":
		return fault.Conflict("The offer behind this invitation has been deleted.")
	case i.ForHolder:
		return fault.Conflict("The holder made this link for themselves, and can sign in to make another.")
	}
	return nil
}

func (l locked) resendable() error {
	if err := l.Resendable(); err != nil {
		return err
	}
	if l.offer == nil {
		return nil
	}
	if l.Shared() {
		return l.offer.Open()
	}
	return requireUncollected(*l.offer)
}

// Reissue replaces each of the invitations with a new link, in the same batch, and delivers that. The terms'
// life, channels, subject and lead override the originals'. It skips those that have been used, cancelled or
// replaced, so repeating it is safe. The caller has authorised it; give it a few thousand at a time.
func (s *Service) Reissue(ctx context.Context, tx bun.Tx, source event.Source, invitations []id.Invitation, terms Terms) (reissued int, err error) {
	for chunk := range slices.Chunk(invitations, insertChunk) {
		rows, err := s.lockAll(ctx, tx, source.Org, chunk...)
		if err != nil {
			return 0, err
		}
		rows = slices.DeleteFunc(rows, func(l locked) bool { return l.resendable() != nil })
		if _, err := s.replace(ctx, tx, source, rows, terms); err != nil {
			return 0, err
		}
		reissued += len(rows)
	}
	return reissued, nil
}

// successor is a copy of an invitation with a new token and a fresh start.
func (s *Service) successor(source event.Source, old Invitation, terms Terms) Minted {
	item := Item{
		Action: old.Action, Scope: old.Scope, Target: old.Target, SourceItem: old.SourceItem, Details: old.Details, Check: old.Check,
		Recipient: old.Recipient(), Channels: terms.Channels, Usage: old.Usage(), MaxRedemptions: old.MaxRedemptions,
		Context: old.Context, Origin: old.Origin, parent: old.Parent, replaces: old.ID,
	}
	if item.Channels == nil && len(old.Channels) > 0 {
		item.Channels = old.Channels
	} else if item.Channels == nil && old.Email == "" { // or nobody could obtain the new link
		item.Channels = []Preference{{Channel: OutOfBand}}
	}
	if w := old.Wording; w != nil && !old.Used() {
		terms.Subject = cmp.Or(terms.Subject, w.Subject)
		terms.Landing = w.Landing
		if terms.Lead == nil {
			terms.Lead = w.Lead
		}
	}
	terms.Mail = true
	m := s.build(source, item, terms)
	m.TypeID = old.TypeID
	m.OfferID = old.OfferID
	m.RecipientName = old.RecipientName
	m.CreatedBy = cmp.Or(source.Actor, old.CreatedBy)
	if old.Shared() { // its maker may take no place, whoever sends it again
		m.CreatedBy = old.CreatedBy
	}
	if !old.Used() { // a further copy of a collected credential does not count towards its batch
		m.BatchID = old.BatchID
		m.UsageCount = old.UsageCount
		m.Outcome = old.Outcome
	}
	return m
}

// replace mints a successor for each invitation, links the two and revokes the old one.
func (s *Service) replace(ctx context.Context, tx bun.Tx, source event.Source, old []locked, terms Terms) ([]Minted, error) {
	if len(old) == 0 {
		return nil, nil
	}
	dispatch := s.newDispatcher(tx, source.Org, terms.Bulk)
	minted := make([]Minted, len(old))
	replaced := make([]event.Event, len(old))
	for n, l := range old {
		minted[n] = s.successor(source, l.Invitation, terms)
		replaced[n] = l.event(WasReplaced)
		replaced[n].Subject = string(minted[n].ID)
		if err := dispatch.route(ctx, &minted[n], l.offer); err != nil {
			return nil, err
		}
	}
	if err := s.insert(ctx, dispatch, source, minted); err != nil {
		return nil, err
	}
	oldIDs := bun.List(slice.Map(old, func(l locked) id.Invitation { return l.ID }))
	newIDs := bun.List(slice.Map(minted, func(m Minted) id.Invitation { return m.ID }))
	_, err := tx.ExecContext(ctx, "UPDATE invitations i SET replaced_by = n.id FROM invitations n WHERE n.id IN (?) AND i.id = n.replaces_id", newIDs)
	if err != nil {
		return nil, fmt.Errorf("link invitations to their successors: %w", err)
	}
	for _, m := range minted { // those who used a shared link keep their places
		if m.Shared() {
			if _, err := tx.ExecContext(ctx, "UPDATE invitations SET parent_id = ? WHERE parent_id = ?", m.ID, m.Replaces); err != nil {
				return nil, fmt.Errorf("move taken places to the successor: %w", err)
			}
		}
	}
	if err := s.Events.Record(ctx, tx, source, replaced...); err != nil {
		return nil, err
	}
	return minted, s.end(ctx, tx, source, "", "id IN (?)", oldIDs)
}
