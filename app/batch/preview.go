package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
)

// Preview is what a checked draft would send.
type Preview struct {
	Draft
	Offers []offer.Offer // of the first rows that have no problem; none is stored
	Letter mail.Message  // to the first of them, with a link that leads nowhere
}

// CodeUnchecked marks the refusal of a draft that has not been checked as it now stands.
const CodeUnchecked fault.Code = "batch_unchecked"

var errUnchecked = fault.Conflict("This batch has changed since it was checked. Check it again before sending.").WithCode(CodeUnchecked)

// Preview changes nothing.
func (s *Service) Preview(ctx context.Context, by account.Actor, batch id.Batch) (p Preview, err error) {
	p.Draft, err = s.Draft(ctx, by, batch)
	if err != nil {
		return p, err
	}
	r, err := s.prepare(ctx, s.DB, by, p.Batch, p.List)
	if p.State != Checked || fault.Is(err, fault.KindInvalid) {
		return p, errUnchecked
	}
	if err != nil {
		return p, err
	}
	var rows []Row
	err = s.DB.NewSelect().Model(&rows).Where("list_id = ? AND number NOT IN (SELECT number FROM batch_rejections WHERE batch_id = ?)", p.ListID, p.ID).
		Order("number").Limit(sampleRows).Scan(ctx)
	if err != nil {
		return p, fmt.Errorf("load rows to preview: %w", err)
	}
	first := r.offer(recipient{email: "recipient@example.org"})
	for _, row := range rows {
		if who, rejection := r.read(row); rejection == nil {
			p.Offers = append(p.Offers, r.offer(who))
		}
	}
	if n := slices.IndexFunc(p.Offers, func(o offer.Offer) bool { return o.Email != "" }); n >= 0 {
		first = p.Offers[n]
	}
	p.Letter = s.invitations.Letter(invitation.Minted{Token: "preview", Invitation: invitation.Invitation{
		Org: p.Org, Action: p.Plan.Action, Email: first.Email, RecipientName: first.RecipientName,
		ExpiresAt: s.Now().Add(cmp.Or(p.Plan.Life, invitation.DefaultLife)),
	}}, first, p.terms())
	return p, nil
}
