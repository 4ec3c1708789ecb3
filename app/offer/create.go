package offer

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

const (
	// MaxAtOnce is the most offers that one call may make or act on.
	MaxAtOnce = 10_000
	// maxLabels bounds an offer's names, and its types.
	maxLabels = 10
	// maxReported is how many faulty items a refusal spells out.
	maxReported = 20
)

// Making asks for offers under one profile.
type Making struct {
	Profile    id.Profile   // the default one if empty
	Collection CollectionID // optional
	Items      []Item
}

// Item is one offer that is asked for.
type Item struct {
	Called      string // what a refusal calls it, as one of several: its path in the request
	Type        string // the type's value
	Email, Name string
	Facts       grant.Facts
	Claims      grant.Claims
	Names       []string
	W3CTypes    []string
	Expires     string // a day or an RFC 3339 time
	InternalID  string
	TxCode      bool
}

// Made is new offers in the order asked for, with the only copy of each transaction code.
type Made struct {
	Offers  []Offer
	TxCodes map[id.Offer]string
}

// Create stores all of the offers or none. It sends no mail.
func (s *Service) Create(ctx context.Context, by account.Actor, in Making) (Made, error) {
	made, err := s.Prepare(ctx, by, in)
	if err != nil {
		return Made{}, err
	}
	return made, db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.Store(ctx, tx, by, made) })
}

// Store inserts what Prepare returned.
func (s *Service) Store(ctx context.Context, tx bun.Tx, by account.Actor, made Made) error {
	err := s.Insert(ctx, tx, by.Source(), made.Offers)
	if db.IsForeignKey(err) {
		return fault.Conflict("The type, profile or collection has just been deleted, so no offer was made.")
	}
	return err
}

// Prepare is the part of Create that authorises and checks. It stores nothing.
func (s *Service) Prepare(ctx context.Context, by account.Actor, in Making) (Made, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Made{}, err
	}
	if err := checkCount(len(in.Items)); err != nil {
		return Made{}, err
	}
	shared, err := s.sharedParts(ctx, by, in)
	if err != nil {
		return Made{}, err
	}
	types, err := s.grants.Types(ctx, by.Org.ID)
	if err != nil {
		return Made{}, err
	}
	return s.prepareItems(by, shared, types, in.Items)
}

// prepareItems makes an offer of each item. It reports every faulty item at once, but stops at one that the actor may not issue.
func (s *Service) prepareItems(by account.Actor, shared Offer, types []grant.Type, items []Item) (Made, error) {
	byValue := map[string]grant.Type{}
	byW3CType := map[string]id.Type{}
	for _, t := range types {
		byValue[t.Value] = t
		byW3CType[t.W3CTypes()[1]] = t.ID
	}
	made := Made{Offers: make([]Offer, len(items)), TxCodes: map[id.Offer]string{}}
	now := s.Now()
	var all fault.Check
	faulty := 0
	for i, item := range items {
		called := message.Message{}
		if item.Called != "" {
			called = message.Verbatim(item.Called)
		}
		o := &made.Offers[i]
		*o = shared
		var c fault.Check
		if t, known := byValue[item.Type]; known {
			o.Type = t
			item.apply(&c, o, byW3CType, now)
			if err := o.RequireIssuer(by); err != nil {
				return Made{}, about(called, err)
			}
		} else {
			c.Add("type", "There is no credential type with the value %.64q.", item.Type)
		}
		if err := c.Err(); err != nil {
			faulty++
			if faulty <= maxReported {
				all.Merge(about(called, err))
			}
			continue
		}
		o.ID = id.New[id.Offer]()
		if item.TxCode {
			made.TxCodes[o.ID] = s.NewTxCode(o)
		}
	}
	if faulty > maxReported {
		all.Add("", "%s", message.Plural(faulty-maxReported, "%d more item has problems too.", "%d more items have problems too."))
	}
	markSharedAddresses(made.Offers)
	return made, all.Err()
}

// sharedParts is an offer with what all the items have in common.
func (s *Service) sharedParts(ctx context.Context, by account.Actor, in Making) (o Offer, err error) {
	o = Offer{Org: by.Org, OrgID: by.Org.ID, CollectionID: in.Collection}
	o.Profile, err = account.LoadProfile(ctx, s.DB, by.Org.ID, in.Profile)
	if fault.Is(err, fault.KindNotFound) {
		return o, fault.Field("profile", "There is no such organisation profile.")
	}
	if err != nil {
		return o, err
	}
	if in.Collection == "" {
		return o, nil
	}
	o.Collection, err = s.Collection(ctx, by, in.Collection)
	if fault.Is(err, fault.KindNotFound) {
		return o, fault.Field("collection", "There is no such collection.")
	}
	return o, err
}

// apply checks the item and copies it into an offer that has its type.
func (item Item) apply(c *fault.Check, o *Offer, byW3CType map[string]id.Type, now time.Time) {
	if strings.TrimSpace(item.Email) != "" {
		o.Email = c.Email("email", item.Email)
	}
	o.RecipientName = c.Line("name", "recipient's name", item.Name, 200)
	o.InternalID = c.Line("internal_id", "internal id", item.InternalID, 200)
	o.Claims = o.Type.Claims.Check(c, item.Claims)
	if len(item.Names) > maxLabels {
		c.Add("names", "An offer can have at most %d credential names.", maxLabels)
	} else {
		o.Names = checkLabels(c, "names", "credential name", item.Names)
	}
	if len(item.W3CTypes) > maxLabels {
		c.Add("types", "An offer can have at most %d credential types.", maxLabels)
	} else {
		o.W3CTypes = checkLabels(c, "types", "credential type", item.W3CTypes)
	}
	for _, name := range o.ExtraTypes() {
		_, isClaim := o.Type.Claims.Find(name)
		if _, another := byW3CType[name]; another { // or an issuer could pass one type off as another
			c.Add("types", "%q is the name of another of your credential types.", name)
		} else if isClaim {
			c.Add("types", "%q is the name of a claim, so it cannot also be a credential type.", name)
		} else if err := vc.CheckExtraType(name); err != nil {
			c.Add("types", "%s", err)
		}
	}
	var err error
	o.ExpiresAt, err = ParseExpiry(o.Org, item.Expires, now)
	if err != nil {
		c.Merge(err)
	}
	o.SetFacts(c, item.Facts, now)
}

// checkLabels tidies each label, and leaves out repeats.
func checkLabels(c *fault.Check, field string, noun fault.Noun, given []string) (checked []string) {
	for _, text := range given {
		text = c.Required(field, noun, text, 200)
		if text != "" && !slices.Contains(checked, text) {
			checked = append(checked, text)
		}
	}
	return checked
}

// ExtraTypes are the offer's W3C types beyond the two that its type always has.
func (o Offer) ExtraTypes() []string {
	if len(o.W3CTypes) == 0 {
		return nil
	}
	own := o.Type.W3CTypes()
	return slices.DeleteFunc(slices.Clone(o.W3CTypes), func(name string) bool { return slices.Contains(own, name) })
}
