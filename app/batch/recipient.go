package batch

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

// recipient is what a row says.
type recipient struct {
	Row
	email, name string
	claims      grant.Claims
	facts       grant.Facts
}

// read returns a row's recipient, or every reason why it cannot be used.
func (r *recipe) read(row Row) (recipient, *Rejection) {
	who := recipient{Row: row}
	var rejection *Rejection
	refuse := func(code Code, column, message string) {
		if rejection == nil {
			rejection = r.reject(row, code)
		}
		rejection.Problems = append(rejection.Problems, Problem{column, sentence(message)})
	}
	for _, p := range row.Problems {
		refuse(InvalidRow, p.Column, p.Message)
	}
	var err error
	emailColumn := r.list.Layout.Headings[r.email].Name
	who.email, who.name, err = sheet.ParseEmail(row.Cells[r.email])
	if err != nil {
		refuse(InvalidRecipient, emailColumn, err.Error())
	} else if r.Plan.Action == invitation.ReceiveOffer {
		if err := r.by.RefuseSelf("", who.email); err != nil {
			refuse(Forbidden, emailColumn, err.Error())
		}
	}
	var c fault.Check
	who.name = c.Line("name", "name", strings.ReplaceAll(cmp.Or(row.joined(r.names, " "), who.name), "\n", " "), maxName)
	if err := c.Err(); err != nil {
		refuse(InvalidRecipient, strings.Join(r.Plan.Mapping.Name, ", "), err.Error())
	}
	if r.Plan.Action == invitation.ReceiveOffer {
		refuseClaim := func(column, message string) { refuse(InvalidClaim, column, message) }
		who.claims = r.claims(row, refuseClaim)
		who.facts = r.facts(row, refuseClaim)
	}
	return who, rejection
}

func (r *recipe) claims(row Row, refuse func(column, message string)) grant.Claims {
	claims := make(grant.Claims, len(r.fillers))
	var unread []string
	for _, f := range r.fillers {
		value, err := f.value(row)
		if err != nil {
			refuse(f.Source, err.Error())
			unread = append(unread, f.claim.Field())
		} else if value != nil {
			claims[f.claim.Name] = nest(claims[f.claim.Name], f.Target[1:], value)
		}
	}
	var c fault.Check
	claims = r.kind.Claims.Check(&c, claims)
	if refusal := fault.As(c.Err()); refusal != nil {
		for _, problem := range refusal.Fields {
			var column string
			if n := slices.IndexFunc(r.fillers, func(f filler) bool { return f.claim.Field() == problem.Field }); n >= 0 {
				column = r.fillers[n].Source
			}
			if !slices.Contains(unread, problem.Field) {
				refuse(column, problem.Message.String())
			}
		}
	}
	return claims
}

func sentence(message string) string {
	if strings.HasSuffix(message, ".") || strings.HasSuffix(message, "?") {
		return message
	}
	return strings.Replace(message, "this cell", "This cell", 1) + "."
}

// key is the same for rows that are duplicates.
func (r *recipe) key(who recipient) string {
	if len(r.keys) == 0 || who.joined(r.keys, "") == "" {
		return strings.ToLower(who.email)
	}
	var key strings.Builder
	for _, column := range r.keys {
		key.WriteString("\x00" + strings.ToLower(who.Cells[column]))
	}
	return key.String()
}

// item is the invitation for a recipient. Its target is the same whenever this list is run for this type.
func (r *recipe) item(who recipient) invitation.Item {
	p, number := r.Plan, strconv.Itoa(who.Number)
	item := invitation.Item{
		Action: p.Action, Scope: cmp.Or(p.Scope, invitation.ScopeBatchRow), Target: string(r.list.ID) + ":" + number, SourceItem: number,
		Type: r.kind, Check: p.Check, Recipient: invitation.To(who.email, who.name),
		Usage: p.Usage, MaxRedemptions: p.MaxRedemptions, Context: p.Context, Origin: p.Origin,
	}
	if r.kind.ID != "" {
		item.Target += ":" + r.kind.Value
	}
	switch {
	case p.Action == invitation.VerifyIdentity:
		item.Check = cmp.Or(p.Check, offer.EmailCode)
	case p.Action == invitation.PresentCredential && (len(p.Ask) > 0 || len(p.Query) > 0):
		item.Details = &invitation.Details{Ask: p.Ask, Query: p.Query}
	case p.Action == invitation.ReceiveOffer && p.Usage == invitation.MultiUse:
		item.Details = &invitation.Details{Claims: who.claims, Facts: who.facts}
	}
	return item
}

// makesOffers is false where each who redeems a link gets an offer then, or none is needed.
func (r *recipe) makesOffers() bool {
	return r.Plan.Action == invitation.ReceiveOffer && r.Plan.Usage != invitation.MultiUse
}

func (r *recipe) offer(who recipient) offer.Offer {
	_, shared := slices.BinarySearch(r.Plan.SharedRows, who.Number)
	return offer.Offer{
		Org: r.by.Org, Type: r.kind, Profile: r.profile, Email: who.email, RecipientName: who.name, IdentityCheck: r.Plan.Check,
		Claims: who.claims, Facts: who.facts, ExpiresAt: who.facts.LastDay.End(r.by.Org.Location()), Blanket: true, SharesAddress: shared,
	}
}
