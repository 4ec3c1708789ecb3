package proof

import (
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/strict"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/web/route"
)

type verdict struct {
	Valid        bool                 `json:"valid"`
	Verdict      verification.Outcome `json:"verdict"`
	Checks       []verdictLine        `json:"checks"`
	Issuer       *string              `json:"issuer"`
	Organisation *organisation        `json:"organisation"`
	Credential   *content             `json:"credential"`
}

type verdictLine struct {
	Name   verification.Aspect `json:"name"`
	Result verification.Result `json:"result"`
	Code   fault.Code          `json:"code,omitempty"`
	Detail string              `json:"detail"`
}

type organisation struct {
	Slug string `json:"slug"`
	Name string `json:"name"`
}

type content struct {
	Format    format.Format  `json:"format"`
	Action    receipt.Action `json:"action,omitempty"`
	Type      string         `json:"type"`
	Label     string         `json:"label"`
	Holder    string         `json:"holder"`
	IssuedAt  time.Time      `json:"issuedAt"`
	ExpiresAt *time.Time     `json:"expiresAt"`
	Claims    grant.Claims   `json:"claims"`

	HolderName string `json:"holderName,omitempty"`
	grant.Facts
}

func wireVerdict(v verification.Verdict) verdict {
	wire := verdict{
		Valid: v.Outcome == verification.Valid, Verdict: v.Outcome, Issuer: route.Nullable(v.Issuer),
		Checks: slice.Map(v.Checks, func(c verification.Check) verdictLine {
			return verdictLine{
				Name: c.Aspect, Result: c.Result, Code: c.Code, Detail: c.Detail,
			}
		}),
	}
	if c := v.Content; c != nil {
		wire.Organisation = &organisation{v.Org.Slug, v.Org.Name}
		wire.Credential = &content{
			Format: c.Format, Action: c.Action, Type: c.Type.Value, Label: c.Type.Label, Holder: c.Holder,
			IssuedAt: c.IssuedAt.UTC(), ExpiresAt: route.NullableTime(c.ExpiresAt), Claims: c.Claims, HolderName: c.HolderName, Facts: c.Facts,
		}
	}
	return wire
}

func (h handlers) verify(c *route.Call) error {
	raw, err := readCredential(c)
	if err != nil {
		return err
	}
	v, err := h.verifyAsCaller(c, raw)
	if err != nil {
		return err
	}
	return c.OK(wireVerdict(v))
}

// readCredential reads the body as strictly as what it carries. A decision event has a member
// called credential too, so one that is posted by itself is verified whole.
func readCredential(c *route.Call) (json.RawMessage, error) {
	var whole json.RawMessage
	if err := c.ReadJSON(&whole); err != nil {
		return nil, err
	}
	if whole == nil {
		return nil, nil
	}
	var members map[string]json.RawMessage
	if err := route.DecodeJSON(whole, &members); err != nil {
		return nil, err
	}
	if members["eventType"] != nil {
		return whole, nil
	}
	// What is inside the credential is for the verdict to judge, so only the body's own members are read strictly.
	if strict.RepeatsMember(whole) {
		return nil, fault.Invalid("The body has the same member twice.")
	}
	return members["credential"], nil
}

// verifyAsCaller needs no token. One that is given must be good, and makes its organisation the only issuer that counts.
func (h handlers) verifyAsCaller(c *route.Call, raw []byte) (verification.Verdict, error) {
	if c.GetHeader("Authorization") == "" {
		return h.Verifier.VerifyForAnyone(c.Ctx, raw)
	}
	by, err := h.Bearer(c.Ctx, c.BearerToken())
	if err != nil {
		return verification.Verdict{}, err
	}
	if err := route.SignedIn.Check(by); err != nil {
		return verification.Verdict{}, err
	}
	return h.Verifier.Verify(c.Ctx, by, raw)
}
