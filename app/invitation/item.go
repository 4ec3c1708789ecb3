package invitation

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Limits on one invitation.
const (
	MaxRedemptions = 100_000
	MaxContext     = 16 << 10 // bytes of JSON
	maxChannels    = 5
	maxAddresses   = 5
	maxText        = 255
)

// Context is the caller's own JSON object, which is kept and given back.
type Context map[string]json.RawMessage

func (c Context) size() (bytes int) {
	for name, value := range c {
		bytes += len(name) + len(value)
	}
	return bytes
}

// oneOf lists the values that a field may have.
func oneOf[T ~string](values []T) message.Choices {
	return slice.Map(values, func(v T) string { return string(v) })
}

// Details are what an action needs beyond its target.
type Details struct {
	Claims grant.Claims    `json:"claims,omitzero"` // to issue, where the target is a type
	Facts  grant.Facts     `json:"facts,omitzero"`  // likewise
	Ask    []string        `json:"ask,omitzero"`    // the claims of the type to ask a wallet for
	Query  json.RawMessage `json:"query,omitzero"`  // a DCQL query, in place of a type and claims
}

func (d *Details) hasQuery() bool { return d != nil && len(d.Query) > 0 }

// Item describes one invitation to mint.
type Item struct {
	Action     Action
	Scope      Scope
	Target     string
	SourceItem string // its id in a batch's source

	// Offer is what ReceiveOffer leads to, with its Org, Type and Profile. It must be stored by the time of Mint.
	Offer *offer.Offer
	// Type is what PresentCredential asks for, or what a multi-use ReceiveOffer without an offer issues.
	Type    grant.Type
	Details *Details
	// Check is the method of VerifyIdentity, or a check on this link alone.
	Check offer.IdentityCheck

	Recipient      []Address    // the primary one first; the offer's if empty
	Channels       []Preference // those of the terms if nil
	Usage          Usage        // SingleUse if empty
	MaxRedemptions int
	Context        Context
	Origin         Origin

	forHolder        bool
	parent, replaces id.Invitation
}

// To is the recipient who has only an email address.
func To(email, name string) []Address { return []Address{{Channel: Email, Address: email, Name: name}} }

func (item Item) credentialType() grant.Type {
	if item.Offer != nil {
		return item.Offer.Type
	}
	return item.Type
}

// Check tidies an item, and refuses one that is malformed or that the actor may not mint.
// It reads no row, so a batch can afford it for each of its own.
func (s *Service) Check(by account.Actor, item *Item) error {
	if err := item.check(); err != nil {
		return err
	}
	return item.authorise(by)
}

func (item *Item) check() error {
	var c fault.Check
	if !slices.Contains(Actions, item.Action) {
		c.Add("action", "The action must be %s.", oneOf(Actions))
	}
	item.Scope = Scope(c.Required("scope", "scope", string(item.Scope), maxText))
	item.Target = c.Required("targetId", "targetId", item.Target, maxText)
	item.SourceItem = c.Line("sourceItemId", "sourceItemId", item.SourceItem, maxText)
	if item.Origin != (Origin{}) {
		item.Origin.Kind = c.Required("originRef", "originRef's kind", item.Origin.Kind, maxText)
		item.Origin.ID = c.Required("originRef", "originRef's id", item.Origin.ID, maxText)
	}
	if item.Context.size() > MaxContext {
		c.Add("context", "The context must be %d KiB or less.", MaxContext>>10)
	}
	item.checkUsage(&c)
	item.Recipient = checkRecipient(&c, item.Recipient)
	item.Channels = checkChannels(&c, item.Channels)
	item.checkAction(&c)
	return c.Err()
}

func (item *Item) checkUsage(c *fault.Check) {
	switch item.Usage {
	case MultiUse:
		if item.MaxRedemptions < 1 || item.MaxRedemptions > MaxRedemptions {
			c.Add("maxRedemptions", "A multi-use invitation needs the number of people who may use it (maxRedemptions), from 1 to %d.", MaxRedemptions)
		}
	case "", SingleUse:
		if item.MaxRedemptions < 0 || item.MaxRedemptions > 1 {
			c.Add("maxRedemptions", "maxRedemptions needs the usagePolicy MULTI_USE.")
		}
	default:
		c.Add("usagePolicy", "The usagePolicy must be SINGLE_USE or MULTI_USE.")
	}
}

func (item *Item) checkAction(c *fault.Check) {
	if item.Action == VerifyIdentity {
		item.Check = cmp.Or(item.Check, offer.EmailCode)
	}
	switch {
	case item.Check == offer.NoCheck:
	case item.Check != offer.EmailCode && item.Check != offer.OIDC:
		c.Add("requireIdentityCheck", "The identity check must be email_code or oidc.")
	case item.Action == PresentCredential || item.Action == FoundOrganisation:
		c.Add("requireIdentityCheck", "An identity check goes only with %s or %s.", ReceiveOffer, VerifyIdentity)
	case item.Action == ReceiveOffer && item.Usage != MultiUse && item.email() == "":
		c.Add("email", "An identity check needs the recipient's email address.")
	}
	if item.Details.hasQuery() {
		if _, err := dcql.Parse(item.Details.Query); err != nil {
			c.Add("dcqlQuery", "The DCQL query cannot be used: %s", err)
		}
	} else if item.Details != nil {
		for _, name := range item.Details.Ask {
			_, defined := item.Type.Signed().Find(name)
			switch {
			case defined:
			case item.Type.Label == "":
				c.Add("claims", "The type has no claim named %.64q.", name)
			default:
				c.Add("claims", "%s has no claim named %.64q.", item.Type.Label, name)
			}
		}
	}
}

// email is the recipient's first email address, or else the offer's.
func (item Item) email() string {
	for _, a := range item.Recipient {
		if a.Channel == Email {
			return a.Address
		}
	}
	if item.Offer != nil && item.Usage != MultiUse {
		return item.Offer.Email
	}
	return ""
}

func (item Item) authorise(by account.Actor) error {
	if item.Action == FoundOrganisation {
		if !by.Operator {
			return fault.Forbidden("Only an operator of this installation can invite a new organisation.")
		}
		return nil
	}
	t := item.credentialType()
	if t.ID == "" {
		return by.Require(account.Admin)
	}
	if err := t.RequireIssuer(by); err != nil {
		return err
	}
	if item.Action != ReceiveOffer {
		return nil
	}
	if err := refuseOwnAddress(by, item.Recipient, item.Channels); err != nil {
		return err
	}
	if item.Offer == nil {
		return nil
	}
	if err := by.RefuseSelf(item.Offer.PersonID, item.Offer.Email); err != nil {
		return err
	}
	personal := item.Offer.PersonID != "" || item.Offer.NeedsTxCode() || item.Offer.IdentityCheck != offer.NoCheck
	if item.Usage == MultiUse && personal {
		return fault.Field("usagePolicy", "This offer belongs to one person, or is guarded for them, so it cannot be shared.")
	}
	return requireUncollected(*item.Offer)
}

func refuseOwnAddress(by account.Actor, recipient []Address, channels []Preference) error {
	addresses := slice.Map(recipient, func(a Address) string { return a.Address })
	for _, address := range append(addresses, slice.Map(channels, func(p Preference) string { return p.Address })...) {
		if err := by.RefuseSelf("", address); err != nil {
			return err
		}
	}
	return nil
}

// requireUncollected keeps staff from obtaining a second copy of someone's credential.
func requireUncollected(o offer.Offer) error {
	if !o.CollectedAt.IsZero() {
		return fault.Conflict("This credential is already in a wallet. Its holder can sign in to add it to another.")
	}
	if o.Status == "" { // not stored yet
		return nil
	}
	return o.Open()
}
