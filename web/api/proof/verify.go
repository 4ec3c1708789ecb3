package proof

import (
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/format"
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
			IssuedAt: c.IssuedAt.UTC(), ExpiresAt: route.NullableTime(c.ExpiresAt), Claims: c.Claims,
		}
	}
	return wire
}

func (h handlers) verify(c *route.Call) error {
	var body struct {
		Credential json.RawMessage `json:"credential"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	v, err := h.verifyAsCaller(c, body.Credential)
	if err != nil {
		return err
	}
	return c.OK(wireVerdict(v))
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
