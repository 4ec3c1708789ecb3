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
	noAddress := r.Plan.handsOut() && (r.email < 0 || sheet.IsMissing(row.Cells[r.email]))
	if !noAddress {
		who.email, who.name = r.address(row, refuse)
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
	if noAddress {
		who.name = r.offer(who).Name()
	}
	if noAddress && (who.name == "" || sheet.IsNoName(who.name)) {
		refuse(InvalidRecipient, strings.Join(r.Plan.Mapping.Name, ", "), "A row without an email address needs a name, so that its link goes to the right person.")
	}
	return who, rejection
}

// address reads a row's email address, and the name that may be written with it.
func (r *recipe) address(row Row, refuse func(code Code, column, message string)) (email, name string) {
	column, cell := r.list.Layout.Headings[r.email].Name, row.Cells[r.email]
	email, name, err := sheet.ParseEmail(cell)
	switch {
	case err != nil && sheet.IsMissing(cell) && r.Plan.couldHandOut():
		refuse(InvalidRecipient, column, err.Error()+" Add one, or choose to hand links out.")
	case err != nil:
		refuse(InvalidRecipient, column, err.Error())
	case r.Plan.Action == invitation.ReceiveOffer:
		if err := r.by.RefuseSelf("", email); err != nil {
			refuse(Forbidden, column, err.Error())
		}
	}
	return email, name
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

// item is the invitation for a recipient. Its target is the same whenever this list is run for this type.
func (r *recipe) item(who recipient) invitation.Item {
	p, number := r.Plan, strconv.Itoa(who.Number)
	item := invitation.Item{
		Action: p.Action, Scope: cmp.Or(p.Scope, invitation.ScopeBatchRow), Target: string(r.list.ID) + ":" + number, SourceItem: number,
		Type: r.kind, Check: p.Check, Recipient: invitation.To(who.email, who.name),
		Usage: p.Usage, MaxRedemptions: p.MaxRedemptions, Context: p.Context, Origin: p.Origin,
	}
	if who.email == "" {
		item.Recipient, item.Channels = nil, byHand()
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

func (r *recipe) offer(who recipient) offer.Offer {
	return offer.Offer{
		Org: r.by.Org, Type: r.kind, Profile: r.profile, Email: who.email, RecipientName: who.name, IdentityCheck: r.Plan.Check,
		Claims: who.claims, Facts: who.facts, ExpiresAt: who.facts.LastDay.End(r.by.Org.Location()), Blanket: true,
	}
}
