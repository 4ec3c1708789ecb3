package offer

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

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
		o.OrgID = o.Org.ID
		o.TypeID = o.Type.ID
		o.ProfileID = o.Profile.ID
		o.Status = Ready
		o.CreatedBy, o.CreatedAt = source.Actor, now
		o.UpdatedBy, o.UpdatedAt = source.Actor, now
		if len(o.Names) == 0 {
			o.Names = []string{o.Type.Label}
		}
		if len(o.W3CTypes) == 0 {
			o.W3CTypes = o.Type.W3CTypes()
		}
		if o.Claims == nil {
			o.Claims = grant.Claims{}
		}
		o.RecipientName = o.Name()
		o.index()
	}
	for chunk := range slices.Chunk(offers, insertChunk) {
		if err := setKnownNames(ctx, tx, chunk); err != nil {
			return err
		}
		if _, err := tx.NewInsert().Model(&chunk).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store offers: %w", err)
		}
		if err := s.Events.Record(ctx, tx, source, slice.Map(chunk, func(o Offer) event.Event { return o.Event(Created) })...); err != nil {
			return err
		}
	}
	return nil
}

// setKnownNames fills in KnownName for offers of one organisation.
func setKnownNames(ctx context.Context, tx bun.Tx, offers []Offer) error {
	nameless := func(o Offer) bool { return o.RecipientName == "" && o.Email != "" && !o.ForGrant }
	if !slices.ContainsFunc(offers, nameless) {
		return nil
	}
	var names []string
	err := tx.NewRaw(`SELECT coalesce((SELECT name FROM people WHERE lower(email) = lower(given) AND email IS NOT NULL AND org_id = ?), '')
		FROM unnest(?::text[]) WITH ORDINALITY AS a (given, n) ORDER BY n`,
		offers[0].OrgID, pgdialect.Array(slice.Map(offers, func(o Offer) string { return o.Email }))).Scan(ctx, &names)
	if err != nil {
		return fmt.Errorf("read the recipients' names: %w", err)
	}
	for i, o := range offers {
		if nameless(o) {
			offers[i].KnownName = names[i]
		}
	}
	return nil
}

// InsertForGrant makes the offer through which the holder of a grant puts it in a wallet.
func (s *Service) InsertForGrant(ctx context.Context, tx bun.Tx, by account.Actor, g grant.Grant) (Offer, error) {
	offers := []Offer{{
		Org: by.Org, Type: g.Type, Profile: g.Profile, PersonID: g.PersonID, GrantID: g.ID, Grant: g, ForGrant: true,
		Email: g.Person.Email, RecipientName: g.HolderName, Facts: g.Facts, Claims: g.Claims, ExpiresAt: g.ExpiresAt,
	}}
	err := s.Insert(ctx, tx, by.Source(), offers)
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
		return Offer{}, fmt.Errorf("find the grant's offer: %w", err)
	}
	return s.Lock(ctx, tx, open)
}

// Name is the recipient's name, or else one in the claims that usually hold one. A name is shown in public, so hidden claims are left out.
func (o Offer) Name() string {
	if o.RecipientName != "" {
		return o.RecipientName
	}
	name := o.firstVisibleText("full_name", "fullName", "holder_name", "name")
	if name == "" {
		given := o.firstVisibleText("given_name", "givenName", "first_name", "firstName")
		family := o.firstVisibleText("family_name", "familyName", "last_name", "lastName")
		name = given + " " + family
	}
	return text.Cut(strings.Join(strings.Fields(name), " "), 200)
}

// firstVisibleText is the value of the first of the claims that holds text and is not hidden, or "".
func (o Offer) firstVisibleText(claims ...string) string {
	for _, name := range claims {
		definition, defined := o.Type.Claims.Find(name)
		if !defined || definition.Hidden {
			continue
		}
		var value string
		err := json.Unmarshal(o.Claims[name], &value)
		if err == nil && value != "" {
			return value
		}
	}
	return ""
}
