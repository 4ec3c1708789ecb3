package door

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// MaxDevices is how many phones and watches may hold one Apple pass.
const MaxDevices = 10

// AppleCall is how a device names a pass, and proves that it holds it.
type AppleCall struct {
	PassType, Serial string
	Token            secret.Token
}

var errApple = fault.Unauthenticated("The pass's authentication token is missing or wrong.")

// authenticate returns the pass that a device names, if the device has that pass's token.
func (s *Service) authenticate(ctx context.Context, call AppleCall) (Credential, error) {
	serial, signed := s.Master.Verify(applePurpose, call.Token)
	if !signed || serial != call.Serial {
		return Credential{}, s.Throttle.Unknown(ctx, errApple)
	}
	c, err := load(ctx, s.DB, ID(call.Serial))
	if err != nil {
		return Credential{}, err
	}
	setups, err := provider.Load(ctx, s.DB, c.Org)
	if err != nil {
		return Credential{}, err
	}
	if setups[provider.Apple].Account != call.PassType {
		return Credential{}, errApple
	}
	return c, nil
}

// Register notes that a device holds a pass, which is the only sign that it was added. It reports whether the device is new.
func (s *Service) Register(ctx context.Context, call AppleCall, device secret.Token, pushToken string) (bool, error) {
	found, err := s.authenticate(ctx, call)
	if err != nil {
		return false, err
	}
	var check fault.Check
	pushToken = check.Required("pushToken", "push token", pushToken, 200)
	if err := check.Err(); err != nil {
		return false, err
	}
	r := registration{Credential: found.ID, Device: device.Hash(), PushToken: s.Master.Seal(pushPurpose, []byte(pushToken))}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		c, err := lock(ctx, tx, found)
		if err != nil {
			return false, err
		}
		devices, err := loadRegistrations(ctx, tx, c.ID)
		if err != nil {
			return false, err
		}
		isNew := !slices.ContainsFunc(devices, func(d registration) bool { return slices.Equal(d.Device, r.Device) })
		if isNew && len(devices) >= MaxDevices {
			return false, fault.OverLimit("A pass can be on at most %d devices.", MaxDevices)
		}
		if _, err := tx.NewInsert().Model(&r).On("CONFLICT (credential_id, device_hash) DO UPDATE").Exec(ctx); err != nil {
			return false, fmt.Errorf("register device: %w", err)
		}
		if isNew && !c.InForce(s.Now()) { // the file was downloaded before the pass ended
			if _, err := s.touch(ctx, tx, "id = ?", c.ID); err != nil {
				return false, err
			}
		}
		return isNew, s.settleWallet(ctx, tx, c)
	})
}

// Unregister notes that a pass has left a device.
func (s *Service) Unregister(ctx context.Context, call AppleCall, device secret.Token) error {
	c, err := s.authenticate(ctx, call)
	if err != nil {
		return err
	}
	return s.unregister(ctx, c, device.Hash())
}

// ChangedPasses lists a device's passes, unless none has changed since it was given the tag.
// The tag is a digest of their versions and not a time, so no change can fall between two answers.
func (s *Service) ChangedPasses(ctx context.Context, device secret.Token, passType, since string) (serials []ID, tag string, err error) {
	var passes []Credential
	err = s.DB.NewSelect().Model(&passes).Column("c.id", "c.changed_at").
		Join("JOIN apple_registrations r ON r.credential_id = c.id AND r.device_hash = ?", device.Hash()).
		Join("JOIN pass_providers pp ON pp.org_id = c.org_id AND pp.name = ? AND pp.account = ?", provider.Apple, passType).Order("c.id").Scan(ctx)
	if err != nil {
		return nil, "", fmt.Errorf("list the passes of a device: %w", err)
	}
	var versions []byte
	for _, c := range passes {
		serials = append(serials, c.ID)
		versions = fmt.Appendln(versions, c.ID, c.ChangedAt.Unix())
	}
	digest := sha256.Sum256(versions)
	tag = hex.EncodeToString(digest[:16])
	if tag == since {
		return nil, "", nil
	}
	return serials, tag, nil
}

// LatestPass returns a pass as it stands, or no file if it has not changed since the device fetched it.
func (s *Service) LatestPass(ctx context.Context, call AppleCall, since time.Time) (pkpass []byte, changed time.Time, err error) {
	c, err := s.authenticate(ctx, call)
	if err != nil {
		return nil, time.Time{}, err
	}
	if c.ChangedAt.Equal(since) {
		return nil, c.ChangedAt, nil
	}
	p, err := s.passOf(ctx, c)
	if err != nil {
		return nil, time.Time{}, err
	}
	pkpass, err = s.buildApple(ctx, p)
	return pkpass, c.ChangedAt, err
}
