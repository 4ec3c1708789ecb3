package door

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

const (
	linkPurpose secret.Purpose = "pass-link"

	passTitle message.Key = "Door pass"
)

// LinkEnded marks the refusal of a link that once worked.
const LinkEnded fault.Code = "link_ended"

func (s *Service) linkPath(c Credential) string {
	return address.Pass.For(string(s.Master.SignLink(linkPurpose, string(c.ID)+"_"+strconv.Itoa(c.LinkVersion))))
}

// linked returns the pass that a link's token stands for, for as long as it is in no wallet.
func (s *Service) linked(ctx context.Context, token secret.Token) (Credential, error) {
	payload, signed := s.Master.VerifyLink(linkPurpose, token)
	if !signed {
		return Credential{}, s.Throttle.Unknown(ctx, fault.NotFound("Check that the whole link was copied."))
	}
	credential, version, _ := strings.Cut(payload, "_")
	c, err := load(ctx, s.DB, ID(credential))
	if err != nil {
		return Credential{}, err
	}
	switch {
	case c.Deleted():
		return Credential{}, fault.NotFound("The pass has been deleted.").WithCode(LinkEnded)
	case c.Status != Invited || version != strconv.Itoa(c.LinkVersion):
		return Credential{}, fault.NotFound("The pass has been added to a wallet with it, and a link works only until then.").WithCode(LinkEnded)
	}
	return c, nil
}

// Pass is a wallet pass, with all that is shown on it.
type Pass struct {
	Credential
	Organisation account.Org
	Profile      account.Profile
	Barcode      secret.Token // empty while it is not in force
}

func (s *Service) passOf(ctx context.Context, c Credential) (p Pass, err error) {
	p.Credential = c
	p.Organisation, err = account.LoadOrg(ctx, s.DB, c.Org)
	if err != nil {
		return p, err
	}
	p.Profile, err = account.LoadProfile(ctx, s.DB, c.Org, "")
	if err != nil {
		return p, err
	}
	if !c.InForce(s.Now()) {
		return p, nil
	}
	p.Barcode, err = s.open(c)
	return p, err
}

// Offer is what a pass's link leads to.
type Offer struct {
	Pass
	Path          string
	Apple, Google bool // the wallets that can take it
}

// Open returns what a link offers, and audits that it was opened. It spends nothing.
func (s *Service) Open(ctx context.Context, token secret.Token) (o Offer, err error) {
	c, err := s.linked(ctx, token)
	if err != nil {
		return o, err
	}
	o.Pass, err = s.passOf(ctx, c)
	if err != nil {
		return o, err
	}
	setups, err := provider.Load(ctx, s.DB, c.Org)
	if err != nil {
		return o, err
	}
	o.Path = s.linkPath(c)
	o.Apple = setups.Has(provider.Apple) && !setups[provider.Apple].Expired(s.Now())
	o.Google = setups.Has(provider.Google)
	return o, s.record(ctx, event.From(c.Org, event.ByRecipient), c.event(LinkOpened))
}

// addable is the pass behind a link, if it may go into a wallet now.
func (s *Service) addable(ctx context.Context, token secret.Token) (Pass, error) {
	c, err := s.linked(ctx, token)
	if err != nil {
		return Pass{}, err
	}
	p, err := s.passOf(ctx, c)
	if err != nil {
		return Pass{}, err
	}
	if p.Barcode == "" {
		return Pass{}, fault.Conflict("This pass does not open doors just now, so it cannot be added to a wallet.")
	}
	return p, nil
}

// settleWallet makes a locked pass's status say where it is. One that has left its last wallet gets a new link.
func (s *Service) settleWallet(ctx context.Context, tx bun.Tx, c Credential) error {
	onApple, err := tx.NewSelect().Model((*registration)(nil)).Where("credential_id = ?", c.ID).Exists(ctx)
	if err != nil {
		return fmt.Errorf("look for the devices of a pass: %w", err)
	}
	if c.Deleted() {
		return nil
	}
	in := map[provider.Name]bool{provider.Apple: onApple, provider.Google: c.Google == googleSaved}
	var events []event.Event
	moved := func(happened event.Type) {
		e := c.event(happened)
		e.Code = string(c.Wallet)
		events = append(events, e)
	}
	if c.Wallet != "" && !in[c.Wallet] {
		moved(PassRemoved)
		c.Status, c.Wallet = Invited, ""
		c.LinkVersion++
	}
	for _, wallet := range provider.Names {
		if c.Wallet == "" && in[wallet] {
			c.Status, c.Wallet = AddedToWallet, wallet
			moved(PassAdded)
		}
	}
	if len(events) == 0 {
		return nil
	}
	if err := save(ctx, tx, &c, "status", "wallet_type", "link_version"); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, event.From(c.Org, event.ByExternal), append(events, c.event(Updated))...)
}
