package invitation

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/mail"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	insertChunk = 500
	holderLife  = time.Hour
)

// Terms are how invitations to offers are made.
type Terms struct {
	Life    time.Duration // DefaultLife if zero
	Mail    bool          // to each offer that has an address
	Bulk    bool          // behind ordinary mail, at the configured rate
	Subject string        // in place of the usual one
	Lead    []string      // paragraphs in place of the usual first one
	Batch   id.Batch
}

// Minted is a new invitation, with the only copy of its token.
type Minted struct {
	Invitation
	Token secret.Token
}

// Link is the address to give to the recipient.
func (s *Service) Link(token secret.Token) string { return s.Site.Link(Path, token) }

// InviteToOffers mints an invitation for each offer. The caller has authorised it, and has made or locked the offers.
func (s *Service) InviteToOffers(ctx context.Context, tx bun.Tx, source event.Source, offers []offer.Offer, terms Terms) ([]Minted, error) {
	now := s.Now()
	minted := make([]Minted, 0, len(offers))
	for chunk := range slices.Chunk(offers, insertChunk) {
		var rows, queued []Invitation
		var messages []mail.Message
		for _, o := range chunk {
			token := secret.NewToken()
			i := Invitation{
				ID: id.New[id.Invitation](), Org: o.OrgID, TokenHash: token.Hash(), Action: ReceiveOffer, Scope: ScopeOffer,
				Target: string(o.ID), TypeID: o.TypeID, OfferID: o.ID, BatchID: terms.Batch, Status: Pending, Delivery: NotRequested,
				Email: o.Email, RecipientName: o.RecipientName, CreatedBy: source.Actor, CreatedAt: now,
				ExpiresAt: now.Add(cmp.Or(terms.Life, DefaultLife)),
			}
			if terms.Mail && o.Email != "" {
				i.Delivery = Queued
				queued, messages = append(queued, i), append(messages, s.Letter(Minted{i, token}, o, terms))
			}
			rows, minted = append(rows, i), append(minted, Minted{i, token})
		}
		if _, err := tx.NewInsert().Model(&rows).Returning("NULL").Exec(ctx); err != nil {
			return nil, err
		}
		if err := s.record(ctx, tx, source, Created, rows); err != nil {
			return nil, err
		}
		if err := s.record(ctx, tx, source, DeliveryQueued, queued); err != nil {
			return nil, err
		}
		if err := s.Mail.Send(ctx, tx, messages...); err != nil {
			return nil, err
		}
	}
	return minted, nil
}

// ForHolder returns a short-lived invitation with which the actor adds a grant of their own to a wallet.
func (s *Service) ForHolder(ctx context.Context, by account.Actor, grant id.Grant) (Minted, error) {
	if _, err := s.credentials.MyGrant(ctx, by, grant); err != nil {
		return Minted{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Minted, error) {
		if _, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person); err != nil {
			return Minted{}, err
		}
		g, err := s.credentials.LoadGrant(ctx, tx, by.Org.ID, grant)
		if err != nil {
			return Minted{}, err
		}
		if g.Status != credential.Active {
			return Minted{}, fault.Conflict("This credential is %s, so it cannot be added to a wallet.", g.Status)
		}
		o, err := s.offers.OfGrant(ctx, tx, by, g)
		if err != nil {
			return Minted{}, err
		}
		o.Email = by.Email
		minted, err := s.InviteToOffers(ctx, tx, by.Source(), []offer.Offer{o}, Terms{Life: holderLife})
		if err != nil {
			return Minted{}, err
		}
		return minted[0], nil
	})
}
