package door

import (
	"context"
	"errors"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	// ApplePath is a pass's webServiceURL.
	ApplePath = address.Passes + "/apple"

	applePurpose secret.Purpose = "apple-pass"
	pushPurpose  secret.Purpose = "apple-push-token"
)

// registration is a device that holds an Apple pass.
type registration struct {
	bun.BaseModel `bun:"table:apple_registrations,alias:r"`

	Credential ID     `bun:"credential_id,pk"`
	Device     []byte `bun:"device_hash,pk"`
	PushToken  []byte `bun:"sealed_push_token"`
}

// ApplePass returns the signed .pkpass behind a link.
func (s *Service) ApplePass(ctx context.Context, token secret.Token) ([]byte, error) {
	p, err := s.addable(ctx, token)
	if err != nil {
		return nil, err
	}
	return s.buildApple(ctx, p)
}

func (s *Service) buildApple(ctx context.Context, p Pass) ([]byte, error) {
	client, err := s.providers.Apple(ctx, p.Org)
	if err != nil {
		return nil, err
	}
	content := apple.Pass{
		Serial: string(p.ID), Organization: p.Profile.Name,
		Title: s.Language.Say(passTitle), Holder: p.HolderName().In(s.Language), Colour: p.Profile.Colour,
		Barcode: string(p.Barcode), Voided: p.Barcode == "", Expires: p.Ends(),
		Language:      s.Language,
		WebServiceURL: s.Site.URL(ApplePath), AuthenticationToken: s.Master.Sign(applePurpose, string(p.ID)),
	}
	if p.Gated {
		content.Details = []apple.Field{{Label: s.Language.Say("Valid with"), Value: p.RequiredLabel}}
	}
	if p.Profile.Logo != "" {
		logo, err := s.accounts.Image(ctx, p.Profile.Logo)
		if err != nil {
			return nil, err
		}
		content.Logo = logo.Content
	}
	return client.Build(content)
}

// syncApple tells each device to fetch the pass again, which is then built as it stands.
func (s *Service) syncApple(ctx context.Context, c Credential) error {
	devices, err := loadRegistrations(ctx, s.DB, c.ID)
	if err != nil {
		return err
	}
	if len(devices) == 0 {
		return nil
	}
	client, err := s.providers.Apple(ctx, c.Org)
	if err != nil {
		return err
	}
	var failures []error
	for _, device := range devices {
		failures = append(failures, s.push(ctx, client, c, device))
	}
	return errors.Join(failures...)
}

// push notifies one device, and forgets it if Apple says that it is gone.
func (s *Service) push(ctx context.Context, client provider.AppleClient, c Credential, device registration) error {
	token, err := s.Master.Open(pushPurpose, device.PushToken)
	if err != nil {
		return fmt.Errorf("unseal push token: %w", err)
	}
	err = client.Push(ctx, string(token))
	if errors.Is(err, apple.ErrDeviceGone) {
		return s.unregister(ctx, c, device.Device)
	}
	return err
}

func loadRegistrations(ctx context.Context, q bun.IDB, pass ID) ([]registration, error) {
	var devices []registration
	if err := q.NewSelect().Model(&devices).Where("credential_id = ?", pass).Scan(ctx); err != nil {
		return nil, fmt.Errorf("load the devices of a pass: %w", err)
	}
	return devices, nil
}

func (s *Service) unregister(ctx context.Context, c Credential, device []byte) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c, err := lock(ctx, tx, c)
		if err != nil {
			return err
		}
		if _, err := tx.NewDelete().Model(&registration{Credential: c.ID, Device: device}).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("unregister device: %w", err)
		}
		return s.settleWallet(ctx, tx, c)
	})
}
