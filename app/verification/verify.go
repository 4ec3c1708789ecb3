package verification

import (
	"bytes"
	"context"
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/openbadge"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/app/receipt"
)

// MaxBytes bounds a request that carries a credential. It has room for one that holds a file.
const MaxBytes = 4 << 20

// Anonymous bounds the work that one address can ask for without signing in.
var Anonymous = throttle.Rule{
	Name: "verify", Limit: 600, Window: time.Minute,
	TooMany: "Too many credentials checked: the limit is %d.",
}

// VerifyForAnyone is Verify for a caller who has not signed in.
// Every organisation here counts as an issuer, and the verdict names which.
func (s *Service) VerifyForAnyone(ctx context.Context, raw []byte) (Verdict, error) {
	if err := s.Throttle.Take(ctx, Anonymous, throttle.Client(ctx)); err != nil {
		return Verdict{}, err
	}
	return s.verify(ctx, "", raw)
}

// Verify checks a credential of any of our formats, an Open Badge (plain or baked) or a receipt, as one issued by the actor's organisation.
// A bad credential is a verdict, not an error.
func (s *Service) Verify(ctx context.Context, by account.Actor, raw []byte) (Verdict, error) {
	return s.verify(ctx, by.Org.ID, raw)
}

// verify trusts the organisation only, or every one here if that is empty.
func (s *Service) verify(ctx context.Context, only id.Org, raw []byte) (Verdict, error) {
	if openbadge.IsPNG(raw) {
		baked, refused := openbadge.Unbake(raw)
		if refused != nil {
			v := newVerdict("")
			v.fail(Signature, refused)
			return v, nil
		}
		raw = baked
	}
	raw = unwrap(raw)
	if len(raw) == 0 {
		return Verdict{}, fault.Field("credential", "Give the credential to check.")
	}
	v := newVerdict(ClaimedIssuer(raw))
	if v.Issuer == "" {
		v.fail(Signature, refusal.New(refusal.Malformed,
			"This cannot be read as a credential or a decision event. Check that all of it was copied."))
		return v, nil
	}
	org, ours, err := s.orgOf(ctx, v.Issuer)
	if err != nil {
		return v, err
	}
	if !ours || (only != "" && only != org.ID) {
		v.Outcome = OtherIssuer
		v.fail(Issuer, refusal.New(refusal.OtherIssuer, "It names another issuer, whose keys are not looked up here."))
		return v, nil
	}
	keys, err := s.keys.Keys(ctx, org)
	if err != nil {
		return v, err
	}
	c, refused := s.open(ctx, org, raw, keys)
	if refused != nil && fault.As(refused) == nil { // our failure, not the credential's
		return v, refused
	}
	switch {
	case refusal.Code(refused) == refusal.OtherIssuer:
		v.fail(Signature, refusal.New(refusal.Signature, "It was not signed with a key of the issuer that it names."))
		return v, nil
	case refused != nil && !refusal.OfDates(refused):
		v.fail(Signature, refused)
		return v, nil
	}
	v.Org = org
	v.Issuer = c.Issuer
	v.Content, err = s.content(ctx, org, c)
	if err != nil {
		return v, err
	}
	return v, s.judge(ctx, &v, c, refused)
}

// unwrap takes off the white space, byte-order mark and quotes that come with pasted text.
func unwrap(raw []byte) []byte {
	raw = bytes.TrimSpace(bytes.TrimPrefix(raw, []byte("\ufeff")))
	var text string
	if json.Unmarshal(raw, &text) == nil {
		raw = bytes.TrimSpace([]byte(text))
	}
	if !bytes.HasPrefix(raw, []byte("{")) { // mail wraps long lines
		raw = bytes.Join(bytes.Fields(raw), nil)
	}
	return raw
}

// opened is a credential or a receipt whose signature is good. A receipt's claims are its visible items.
type opened struct {
	format.Credential
	action receipt.Action // empty unless it is a receipt
	badge  *openbadge.Badge
	// uncompared is set for an event whose decision is no longer stored, so that its unsigned fields could be anything.
	uncompared bool
}

// open checks the signature and dates. When only the dates are wrong, it returns what it has opened too.
func (s *Service) open(ctx context.Context, org account.Org, raw []byte, keys jws.KeyFunc) (opened, error) {
	if openbadge.Is(raw) {
		return s.openBadge(raw, keys)
	}
	if !receipt.Is(raw) {
		c, err := format.Verify(raw, keys, s.Now())
		return opened{Credential: c}, err
	}
	d, badDates := receipt.Verify(string(s.Site), raw, keys, s.Now())
	if badDates != nil && !refusal.OfDates(badDates) {
		return opened{}, badDates
	}
	c := opened{action: d.Action, Credential: format.Credential{
		Format: format.LDPVC, Issuer: d.Issuer, Type: d.Type, Holder: d.Subject, Claims: grant.Claims{},
		IssuedAt: d.DecidedAt, ExpiresAt: d.ExpiresAt, Status: d.Status,
	}}
	for _, item := range receipt.Visible(d.Data) {
		c.Claims[item.Description] = item.Value
	}
	event, err := receipt.ReadEvent(raw)
	if err != nil {
		return opened{}, err
	}
	if event != nil {
		compared, err := s.receipts.Compare(ctx, org.ID, d, *event)
		if err != nil {
			return opened{}, err
		}
		c.uncompared = !compared
	}
	return c, badDates
}

func (s *Service) openBadge(raw []byte, keys jws.KeyFunc) (opened, error) {
	b, badDates := openbadge.Verify(raw, keys, s.Now())
	if badDates != nil && !refusal.OfDates(badDates) {
		return opened{}, badDates
	}
	status, err := b.Status.Entry()
	if err != nil {
		return opened{}, err
	}
	return opened{badge: &b, Credential: format.Credential{
		Format: format.LDPVC, ID: b.ID, Issuer: b.Issuer.ID, Type: b.Subject.Achievement.ID, Holder: b.Subject.ID,
		IssuedAt: b.ValidFrom, ExpiresAt: b.ValidUntil, Status: status,
	}}, badDates
}

// factsOf reads them from where a badge has them.
func factsOf(org account.Org, b openbadge.Badge) grant.Facts {
	facts := grant.Facts{ObtainedOn: org.Day(b.AwardedDate), Number: b.Subject.LicenseNumber}
	if b.Subject.Source != nil {
		facts.AwardedBy = b.Subject.Source.Name
	}
	return facts
}

func (s *Service) content(ctx context.Context, org account.Org, c opened) (*Content, error) {
	content := &Content{
		Format: c.Format, Action: c.action, Holder: c.Holder,
		IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Claims: grant.Claims{},
	}
	types, err := grant.LoadTypes(ctx, s.DB, org.ID)
	if err != nil {
		return nil, err
	}
	for _, t := range types {
		name := t.Value // in a receipt
		if c.badge != nil {
			name = t.VCT(s.Site, org)
		} else if c.action == "" {
			name = s.TypeName(org, t, c.Format)
		}
		if c.Type == name {
			content.Type = t
		}
	}
	for _, shown := range content.Type.Claims.Public(c.Claims) {
		content.Claims[shown.Name] = c.Claims[shown.Name]
	}
	return content, nil
}

// TypeName is what a credential of a format calls a type.
func (s *Service) TypeName(org account.Org, t grant.Type, f format.Format) string {
	return f.Codec().TypeName(t.Names(s.Site, org))
}
