package invitation

import (
	"cmp"
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Choice picks some of a batch's invitations.
type Choice string

const (
	Unclaimed  Choice = "unclaimed"  // sent and not yet used, the expired ones included: those to remind
	Unsent     Choice = "failed"     // those to try again
	Unfinished Choice = "unfinished" // all that are neither used nor cancelled: the rest, to cancel
)

var choices = map[Choice]string{
	Unclaimed:  "status IN ('DELIVERED', 'OPENED', 'IN_PROGRESS', 'EXPIRED')",
	Unsent:     "status = 'FAILED'",
	Unfinished: "status NOT IN ('CLAIMED', 'EXHAUSTED', 'REVOKED')",
}

// Choose lists, in order, the ids of a batch's invitations that a choice picks. The caller has authorised it.
func (s *Service) Choose(ctx context.Context, q bun.IDB, batch id.Batch, choice Choice) (chosen []id.Invitation, err error) {
	err = q.NewSelect().Table("invitations").Column("id").Where("batch_id = ? AND replaced_by IS NULL AND NOT withdrawn", batch).
		Where("outcome_id IS NULL OR max_redemptions IS NOT NULL").Where(cmp.Or(choices[choice], "false")).Order("id").Scan(ctx, &chosen)
	return chosen, err
}

// held is a locked invitation, with its locked offer if it has one.
type held struct {
	Invitation
	offer *offer.Offer
}

// hold locks invitations of an organisation, their offers first.
func (s *Service) hold(ctx context.Context, tx bun.Tx, org id.Org, invitations ...id.Invitation) ([]held, error) {
	var offers []offer.Offer
	err := tx.NewSelect().Model(&offers).Relation("Org").Relation("Type").Relation("Profile").
		Where("offer.id IN (SELECT offer_id FROM invitations WHERE org_id = ? AND id IN (?))", org, bun.List(invitations)).
		Order("offer.id").For("NO KEY UPDATE OF offer").Scan(ctx)
	if err != nil {
		return nil, err
	}
	now, byID := s.Now(), make(map[id.Offer]*offer.Offer, len(offers))
	for n := range offers {
		o := &offers[n]
		byID[o.ID] = o
		if o.Open() == nil && !o.ExpiresAt.IsZero() && !now.Before(o.ExpiresAt) {
			o.Status = offer.Expired
		}
	}
	var rows []Invitation
	err = tx.NewSelect().Model(&rows).Where("org_id = ? AND id IN (?)", org, bun.List(invitations)).Order("id").For("NO KEY UPDATE").Scan(ctx)
	return slice.Map(rows, func(i Invitation) held {
		i.settle(now)
		return held{i, byID[i.OfferID]}
	}), err
}

// orphaned reports whether the invitation's offer has been deleted.
func (i Invitation) orphaned() bool {
	return i.Action == ReceiveOffer && i.OfferID == "" && (i.Scope == ScopeOffer || i.Scope == ScopeBatchRow || (i.TypeID != "" && !i.Shared()))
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

func (h held) resendable() error {
	if err := h.Resendable(); err != nil || h.offer == nil {
		return err
	}
	if h.Shared() {
		return h.offer.Open()
	}
	return requireUncollected(*h.offer)
}

// Reissue replaces each of the invitations with a new link, in the same batch, and delivers that. The terms'
// life, channels, subject and lead override the originals'. It skips those that have been used, cancelled or
// replaced, so repeating it is safe. The caller has authorised it; give it a few thousand at a time.
func (s *Service) Reissue(ctx context.Context, tx bun.Tx, source event.Source, invitations []id.Invitation, terms Terms) (reissued int, err error) {
	for chunk := range slices.Chunk(invitations, insertChunk) {
		rows, err := s.hold(ctx, tx, source.Org, chunk...)
		if err != nil {
			return 0, err
		}
		rows = slices.DeleteFunc(rows, func(h held) bool { return h.resendable() != nil })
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
	} else if item.Channels == nil && old.Email == "" { // the new link has to be had somehow
		item.Channels = []Preference{{Channel: OutOfBand}}
	}
	if w := old.Wording; w != nil && !old.Used() {
		terms.Subject, terms.Landing = cmp.Or(terms.Subject, w.Subject), w.Landing
		if terms.Lead == nil {
			terms.Lead = w.Lead
		}
	}
	terms.Mail = true
	m := s.build(source, item, terms)
	m.TypeID, m.OfferID, m.RecipientName, m.CreatedBy = old.TypeID, old.OfferID, old.RecipientName, cmp.Or(source.Actor, old.CreatedBy)
	if old.Shared() { // its maker may take no place, whoever sends it again
		m.CreatedBy = old.CreatedBy
	}
	if !old.Used() { // a further copy of a collected credential is no business of its batch
		m.BatchID, m.UsageCount, m.Outcome = old.BatchID, old.UsageCount, old.Outcome
	}
	return m
}

// replace mints a successor for each invitation, links the two and revokes the old one.
func (s *Service) replace(ctx context.Context, tx bun.Tx, source event.Source, old []held, terms Terms) ([]Minted, error) {
	if len(old) == 0 {
		return nil, nil
	}
	post, minted := s.newPost(tx, source.Org, terms.Bulk), make([]Minted, len(old))
	replaced := make([]event.Event, len(old))
	for n, h := range old {
		minted[n], replaced[n] = s.successor(source, h.Invitation, terms), h.event(WasReplaced)
		replaced[n].Subject = string(minted[n].ID)
		if err := post.route(ctx, &minted[n], h.offer); err != nil {
			return nil, err
		}
	}
	if err := s.insert(ctx, post, source, minted); err != nil {
		return nil, err
	}
	oldIDs := bun.List(slice.Map(old, func(h held) id.Invitation { return h.ID }))
	newIDs := bun.List(slice.Map(minted, func(m Minted) id.Invitation { return m.ID }))
	_, err := tx.ExecContext(ctx, "UPDATE invitations i SET replaced_by = n.id FROM invitations n WHERE n.id IN (?) AND i.id = n.replaces_id", newIDs)
	if err != nil {
		return nil, err
	}
	for _, m := range minted { // those who used a shared link keep their places
		if m.Shared() {
			if _, err := tx.ExecContext(ctx, "UPDATE invitations SET parent_id = ? WHERE parent_id = ?", m.ID, m.Replaces); err != nil {
				return nil, err
			}
		}
	}
	if err := s.Events.Record(ctx, tx, source, replaced...); err != nil {
		return nil, err
	}
	return minted, s.end(ctx, tx, source, "", "id IN (?)", oldIDs)
}

// CancelAll revokes those of the invitations that are live, and keeps the expired and failed ones from
// being renewed. It returns how many it changed. The caller has authorised it; give it a few thousand at a time.
func (s *Service) CancelAll(ctx context.Context, tx bun.Tx, source event.Source, invitations []id.Invitation, reason string) (cancelled int, err error) {
	for chunk := range slices.Chunk(invitations, insertChunk) {
		_, err := tx.ExecContext(ctx, "SELECT FROM offers WHERE id IN (SELECT offer_id FROM invitations WHERE org_id = ? AND id IN (?)) ORDER BY id FOR NO KEY UPDATE",
			source.Org, bun.List(chunk))
		if err != nil {
			return 0, err
		}
		var rows []Invitation
		err = tx.NewRaw(`UPDATE invitations SET withdrawn = true WHERE org_id = ? AND id IN (?) AND NOT withdrawn AND `+choices[Unfinished]+`
			RETURNING id, offer_id, type_id, status, expires_at`, source.Org, bun.List(chunk)).Scan(ctx, &rows)
		if err != nil {
			return 0, err
		}
		if len(rows) == 0 {
			continue
		}
		var ended []event.Event
		for _, i := range rows {
			i.settle(s.Now())
			if !i.Status.Live() {
				ended = append(ended, i.noted(WasRevoked, "", reason))
			}
		}
		if err := s.Events.Record(ctx, tx, source, ended...); err != nil {
			return 0, err
		}
		if err := s.end(ctx, tx, source, reason, "id IN (?)", bun.List(idsOf(rows))); err != nil {
			return 0, err
		}
		cancelled += len(rows)
	}
	return cancelled, nil
}
