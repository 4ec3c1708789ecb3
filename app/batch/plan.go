package batch

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/sheet"
)

const (
	maxName    = 200
	maxMessage = 2000
	maxColumns = 200
)

// Plan is how a list's rows become invitations. It is stored as this JSON.
type Plan struct {
	Action    invitation.Action `json:"action,omitzero"`
	Mapping   Mapping           `json:"mapping"`
	Keys      []string          `json:"keys,omitzero"` // columns that tell rows apart; the address if none
	DateOrder sheet.DateOrder   `json:"dateOrder,omitzero"`
	Decimal   sheet.DecimalMark `json:"decimal,omitzero"`

	Profile id.Profile          `json:"profile,omitzero"`
	Check   offer.IdentityCheck `json:"check,omitzero"`
	Ask     []string            `json:"ask,omitzero"`
	Query   json.RawMessage     `json:"query,omitzero"`

	Life     time.Duration           `json:"life,omitzero"`
	Channels []invitation.Preference `json:"channels,omitzero"`
	Subject  string                  `json:"subject,omitzero"`
	Message  string                  `json:"message,omitzero"`
	Landing  string                  `json:"landing,omitzero"`

	Scope          invitation.Scope   `json:"scope,omitzero"`
	Usage          invitation.Usage   `json:"usage,omitzero"`
	MaxRedemptions int                `json:"maxRedemptions,omitzero"`
	Context        invitation.Context `json:"context,omitzero"`
	Origin         invitation.Origin  `json:"origin,omitzero"`

	IncludeHolders bool `json:"includeHolders,omitzero"`
	IncludeInvited bool `json:"includeInvited,omitzero"`
	// AnyInvitation counts as invited anyone with a live invitation to the type, not only those invited from this list.
	AnyInvitation bool `json:"anyInvitation,omitzero"`

	// SkipHidden leaves out the rows that were hidden or filtered out in the workbook.
	SkipHidden bool `json:"skipHidden,omitzero"`

	KeepAs        string `json:"keepAs,omitzero"`
	SaveMappingAs string `json:"saveMappingAs,omitzero"`
	Source        ListID `json:"source,omitzero"` // which outlasts the list itself
}

// ByEmail is the usual channel.
func ByEmail() []invitation.Preference { return []invitation.Preference{{Channel: invitation.Email}} }

func byHand() []invitation.Preference {
	return []invitation.Preference{{Channel: invitation.OutOfBand}}
}

// makesOffers is false where each who redeems a link gets an offer then, or none is needed.
func (p Plan) makesOffers() bool {
	return p.Action == invitation.ReceiveOffer && p.Usage != invitation.MultiUse
}

// couldHandOut reports whether nothing but its channel makes the plan need each recipient's address.
func (p Plan) couldHandOut() bool { return p.makesOffers() && p.Check == offer.NoCheck }

// handsOut reports whether a row without an address gets a link for staff to hand out.
func (p Plan) handsOut() bool {
	return p.couldHandOut() && slices.ContainsFunc(p.Channels, func(c invitation.Preference) bool { return c.Channel == invitation.OutOfBand })
}

func (b Batch) terms() invitation.Terms {
	p := b.Plan
	t := invitation.Terms{Life: p.Life, Channels: p.Channels, Bulk: true, Subject: p.Subject, Landing: p.Landing, Batch: b.ID}
	for line := range strings.Lines(p.Message) {
		line = strings.TrimSpace(line)
		if line != "" {
			t.Lead = append(t.Lead, line)
		}
	}
	return t
}

// tidy checks the parts of a batch that need no file.
func (b *Batch) tidy(c *fault.Check) {
	p := &b.Plan
	b.Name = c.Line("batchName", "name of the batch", b.Name, maxName)
	p.KeepAs = c.Line("saveAsAttributeSource", "name of the list", p.KeepAs, maxName)
	p.SaveMappingAs = c.Line("saveMappingAs", "name of the mapping", p.SaveMappingAs, maxName)
	p.Message = c.Text("message", "message", strings.ReplaceAll(p.Message, "\r\n", "\n"), maxMessage)
	if p.SaveMappingAs != "" && b.TypeID == "" {
		c.Add("saveMappingAs", "A mapping is saved for a credential type, so name one.")
	}
	checkAnswers(c, p.DateOrder, p.Decimal)
	terms := b.terms()
	c.Merge(terms.Check())
	p.Subject = terms.Subject
	p.Landing = terms.Landing
	p.Channels = terms.Channels
}

// recipe is a batch's plan checked against its list and its type, ready to read rows.
type recipe struct {
	Batch
	by      account.Actor
	list    List
	kind    grant.Type
	profile account.Profile
	now     time.Time

	email       int // -1 if there is no such column
	names, keys []int
	fillers     []filler
	factFillers []filler
}

// prepare loads what a batch refers to, and refuses a plan that does not fit it.
func (s *Service) prepare(ctx context.Context, q bun.IDB, by account.Actor, b Batch, l List) (r *recipe, err error) {
	r = &recipe{Batch: b, by: by, list: l, now: s.Now()}
	if b.TypeID != "" {
		r.kind, err = grant.LoadType(ctx, q, b.Org, b.TypeID)
		if err != nil {
			return nil, err
		}
	} else if b.Plan.Action == invitation.ReceiveOffer {
		return nil, fault.Conflict("The credential type of this batch has been deleted.")
	}
	r.profile, err = account.LoadProfile(ctx, q, b.Org, b.Plan.Profile)
	if fault.Is(err, fault.KindNotFound) {
		return nil, fault.Field("profile", "There is no such organisation profile.")
	}
	if err != nil {
		return nil, err
	}
	var c fault.Check
	r.tidy(&c)
	r.match(&c)
	// What is wrong with a sample would be wrong with every row.
	err = s.checkSample(ctx, q, r)
	if fault.Is(err, fault.KindInvalid) {
		c.Merge(err)
	} else if err != nil {
		return nil, err
	}
	return r, c.Err()
}

func (s *Service) checkSample(ctx context.Context, q bun.IDB, r *recipe) error {
	sample := r.item(recipient{email: "sample@example.org"})
	if err := s.invitations.Check(r.by, &sample); err != nil {
		return err
	}
	return s.invitations.RequireMethod(ctx, q, r.Org, sample.Check)
}

func (r *recipe) match(c *fault.Check) {
	l, m := r.list.Layout, r.Plan.Mapping
	find := func(field string, names ...string) (columns []int) {
		for _, name := range names[:min(len(names), maxColumns)] {
			columns = append(columns, l.Column(name))
			if l.Column(name) < 0 {
				c.Add(field, "The file has no column %.64q. It has %.300s.", name, strings.Join(l.Names(), ", "))
			}
		}
		return columns
	}
	r.email = -1
	switch {
	case m.Email != "":
		r.email = find("recipientColumn", m.Email)[0]
	case l.EmailQuestion != "":
		c.Add("recipientColumn", "%s", l.EmailQuestion)
	case !r.Plan.handsOut():
		c.Add("recipientColumn", "Say which column holds the email addresses. The file has %.300s.", strings.Join(l.Names(), ", "))
	}
	r.names = find("nameColumn", m.Name...)
	r.keys = find("businessKeyColumns", r.Plan.Keys...)
	if r.Plan.Action != invitation.ReceiveOffer {
		return
	}
	if len(m.Columns) > maxColumns {
		c.Add("inlineColumns", "A mapping can have %d columns at most.", maxColumns)
		return
	}
	named := map[string]bool{}
	for _, col := range m.Columns {
		f, ok := r.newFiller(c, col, r.kind)
		named[f.claim.Name] = true
		if !ok {
			continue
		}
		if slices.ContainsFunc(r.fillers, func(other filler) bool { return slices.Equal(other.Target, f.Target) }) {
			c.Add(ColumnField(f.claim.Name), "%s is given by two columns.", f.claim.Label)
		}
		r.fillers = append(r.fillers, f)
	}
	for _, d := range r.kind.Claims {
		if d.Required && !named[d.Name] {
			c.Add(ColumnField(d.Name), "%s is required, and no column gives it.", cmp.Or(d.Label, d.Name))
		}
	}
	r.matchFacts(c)
}
