package offer

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

// insertChunk bounds the size of one statement, and so the memory it takes.
const insertChunk = 500

// Insert stores new offers, which the caller has authorised and checked. Each has its
// Org, Type and Profile, and may have its ID; the rest of the bookkeeping is filled in here.
func (s *Service) Insert(ctx context.Context, tx bun.Tx, source event.Source, offers []Offer) error {
	now := s.Now()
	for i := range offers {
		o := &offers[i]
		if o.ID == "" {
			o.ID = id.New[id.Offer]()
		}
		o.OrgID, o.TypeID, o.ProfileID, o.Status = o.Org.ID, o.Type.ID, o.Profile.ID, Ready
		o.CreatedBy, o.UpdatedBy, o.CreatedAt, o.UpdatedAt = source.Actor, source.Actor, now, now
		if len(o.Names) == 0 {
			o.Names = []string{o.Type.Label}
		}
		if len(o.W3CTypes) == 0 {
			o.W3CTypes = o.Type.W3CTypes()
		}
		if o.Claims == nil {
			o.Claims = grant.Claims{}
		}
		if o.RecipientName == "" {
			o.RecipientName = o.nameInClaims()
		}
		o.index()
	}
	for chunk := range slices.Chunk(offers, insertChunk) {
		if _, err := tx.NewInsert().Model(&chunk).Returning("NULL").Exec(ctx); err != nil {
			return err
		}
		if err := s.Events.Record(ctx, tx, source, slice.Map(chunk, func(o Offer) event.Event { return o.Event(Created) })...); err != nil {
			return err
		}
	}
	return nil
}

// InsertForGrant makes the offer through which the holder of a grant puts it in a wallet.
func (s *Service) InsertForGrant(ctx context.Context, tx bun.Tx, by account.Actor, g grant.Grant) (Offer, error) {
	profile, err := account.LoadProfile(ctx, tx, g.Org, "")
	if err != nil {
		return Offer{}, err
	}
	offers := []Offer{{
		Org: by.Org, Type: g.Type, Profile: profile, PersonID: g.PersonID, GrantID: g.ID, ForGrant: true,
		Email: g.Person.Email, RecipientName: g.Person.Name, Claims: g.Claims, ExpiresAt: g.ExpiresAt,
	}}
	err = s.Insert(ctx, tx, by.Source(), offers)
	return offers[0], err
}

// OfGrant returns, locked, the open offer of an active grant whose holder the caller has locked.
// If that offer was declined, it makes a new one.
func (s *Service) OfGrant(ctx context.Context, tx bun.Tx, by account.Actor, g grant.Grant) (Offer, error) {
	var open id.Offer
	err := tx.QueryRowContext(ctx, "SELECT id FROM offers WHERE grant_id = ? AND status IN (?, ?)", g.ID, Ready, Claimed).Scan(&open)
	if db.IsMissing(err) {
		return s.InsertForGrant(ctx, tx, by, g)
	}
	if err != nil {
		return Offer{}, err
	}
	return s.Lock(ctx, tx, open)
}

// nameInClaims finds a name in the claims that usually hold one. A name is shown in public, so hidden claims are left out.
func (o Offer) nameInClaims() string {
	firstOf := func(names ...string) (value string) {
		for _, name := range names {
			if d, defined := o.Type.Claims.Find(name); defined && !d.Hidden && json.Unmarshal(o.Claims[name], &value) == nil && value != "" {
				break
			}
		}
		return value
	}
	parts := firstOf("given_name", "givenName", "first_name", "firstName") + " " + firstOf("family_name", "familyName", "last_name", "lastName")
	return text.Cut(strings.Join(strings.Fields(cmp.Or(firstOf("full_name", "fullName", "holder_name", "name"), parts)), " "), 200)
}
