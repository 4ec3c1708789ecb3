package invitation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// insertChunk bounds the size of one statement, and so the memory it takes.
const insertChunk = 500

// Minted is a new invitation, with the only copy of its token.
type Minted struct {
	Invitation
	Token secret.Token
}

// Mint stores an invitation for each item, in the source's organisation, and starts its delivery. The items
// have passed Check or Bind. The result is as long as items, so give it a few thousand at a time.
func (s *Service) Mint(ctx context.Context, tx bun.Tx, source event.Source, items []Item, terms Terms) ([]Minted, error) {
	minted := make([]Minted, 0, len(items))
	dispatch := s.newDispatcher(tx, source.Org, terms.Bulk)
	for chunk := range slices.Chunk(items, insertChunk) {
		start := len(minted)
		for _, item := range chunk {
			m := s.build(source, item, terms)
			if err := dispatch.route(ctx, &m, item.Offer); err != nil {
				return nil, err
			}
			minted = append(minted, m)
		}
		if err := s.insert(ctx, dispatch, source, minted[start:]); err != nil {
			return nil, err
		}
	}
	return minted, nil
}

// insert stores invitations that have been routed, with their events and their mail.
func (s *Service) insert(ctx context.Context, dispatch *dispatcher, source event.Source, minted []Minted) error {
	rows := make([]Invitation, len(minted))
	created := make([]event.Event, len(minted))
	for n, m := range minted {
		rows[n] = m.Invitation
		created[n] = m.event(Created)
		if len(m.Channels) > 0 {
			created[n].Code = string(m.Channels[0].Channel)
		}
	}
	if _, err := dispatch.tx.NewInsert().Model(&rows).Returning("NULL").Exec(ctx); err != nil {
		return fmt.Errorf("store invitations: %w", err)
	}
	dispatch.events = append(created, dispatch.events...)
	return dispatch.flush(ctx, source)
}

var byEmail = []Preference{{Channel: Email}}

func (s *Service) build(source event.Source, item Item, terms Terms) Minted {
	now := s.Now()
	token := secret.NewToken()
	i := Invitation{
		ID: id.New[id.Invitation](), Org: source.Org, TokenHash: token.Hash(), Action: item.Action, Scope: item.Scope, Target: item.Target,
		TypeID: item.credentialType().ID, BatchID: terms.Batch, SourceItem: item.SourceItem, Origin: item.Origin, Context: item.Context,
		Details: item.Details, Check: item.Check, ForHolder: item.forHolder, Parent: item.parent, Replaces: item.replaces,
		Status: Pending, Delivery: NotRequested, Channels: item.Channels, Wording: terms.wording(), Email: item.email(),
		CreatedBy: source.Actor, CreatedAt: now, ExpiresAt: now.Add(cmp.Or(terms.Life, DefaultLife)),
	}
	if item.Usage == MultiUse {
		i.MaxRedemptions = item.MaxRedemptions
	}
	if item.Offer != nil {
		i.OfferID = item.Offer.ID
		if !i.Shared() {
			i.RecipientName = item.Offer.RecipientName
		}
	}
	if len(item.Recipient) > 0 {
		i.RecipientName = cmp.Or(item.Recipient[0].Name, i.RecipientName)
		if len(item.Recipient) > 1 || item.Recipient[0].Channel != Email {
			i.Addresses = item.Recipient
		}
	}
	if i.Channels == nil {
		i.Channels = terms.Channels
	}
	if i.Channels == nil && terms.Mail && i.Email != "" {
		i.Channels = byEmail
	}
	return Minted{Invitation: i, Token: token}
}

// AlreadyMinted says of each item whether one with its action, scope, target and source item
// is live or was used, so that a batch that is run again can skip it.
func (s *Service) AlreadyMinted(ctx context.Context, q bun.IDB, org id.Org, items []Item) ([]bool, error) {
	type key struct {
		action       Action
		scope        Scope
		target, item string
	}
	found := map[key]bool{}
	for chunk := range slices.Chunk(items, insertChunk) {
		var rows []Invitation
		err := q.NewSelect().Model(&rows).Column("action", "scope", "target_id", "source_item_id").
			Where("org_id = ? AND target_id IN (?)", org, bun.List(slice.Map(chunk, func(item Item) string { return item.Target }))).
			Where("status IN (?, ?) OR (status IN (?) AND expires_at > ?)", Claimed, Exhausted, bun.List(liveStatuses), s.Now()).Scan(ctx)
		if err != nil {
			return nil, fmt.Errorf("look for invitations already minted: %w", err)
		}
		for _, i := range rows {
			found[key{i.Action, i.Scope, i.Target, i.SourceItem}] = true
		}
	}
	return slice.Map(items, func(item Item) bool { return found[key{item.Action, item.Scope, item.Target, item.SourceItem}] }), nil
}
