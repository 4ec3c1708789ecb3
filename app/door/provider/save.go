package provider

import (
	"context"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// SaveApple checks a pass certificate, its key, its chain, its ids and its dates, and keeps it.
func (s *Service) SaveApple(ctx context.Context, by account.Actor, in apple.Settings) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	signer, err := apple.NewSigner(in, s.Now())
	if err != nil {
		return err
	}
	return store(ctx, s, by, Setup{Name: Apple, Account: signer.PassTypeID, ExpiresAt: signer.Expires}, in, "certificate")
}

// SaveGoogle keeps a service account that Google confirms may act for the issuer.
func (s *Service) SaveGoogle(ctx context.Context, by account.Actor, in google.Settings) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	client, err := s.newGoogle(in)
	if err != nil {
		return err
	}
	if err := client.Check(ctx); err != nil {
		return unconfirmed(err)
	}
	return store(ctx, s, by, Setup{Name: Google, Account: client.IssuerID}, in, "issuer_id")
}

// SaveHID keeps a client that HID accepts. Without a secret, the saved one stays.
// With returnCodes, invitation codes go to the API's caller and are not mailed.
func (s *Service) SaveHID(ctx context.Context, by account.Actor, in hid.Settings, returnCodes bool) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	saved, err := s.savedHID(ctx, by.Org.ID)
	if err != nil {
		return err
	}
	if strings.TrimSpace(in.ClientSecret) == "" {
		in.ClientSecret = saved.ClientSecret
	}
	client, err := s.newHID(in)
	if err != nil {
		return err
	}
	if err := client.Check(ctx); err != nil {
		return unconfirmed(err)
	}
	return store(ctx, s, by, Setup{Name: HID, Account: strings.TrimSpace(in.OrganizationID), ReturnCodes: returnCodes}, in, "organization_id")
}

// HIDSettings returns what was saved, without the secret, to fill the form again.
func (s *Service) HIDSettings(ctx context.Context, by account.Actor) (hid.Settings, error) {
	if err := by.Require(account.Admin); err != nil {
		return hid.Settings{}, err
	}
	saved, err := s.savedHID(ctx, by.Org.ID)
	saved.ClientSecret = ""
	return saved, err
}

func (s *Service) savedHID(ctx context.Context, org id.Org) (hid.Settings, error) {
	setups, err := Load(ctx, s.DB, org)
	if err != nil {
		return hid.Settings{}, err
	}
	if !setups.Has(HID) {
		return hid.Settings{}, nil
	}
	return unseal[hid.Settings](s, setups[HID])
}

// unconfirmed tells an admin that the provider, and not their input, stood in the way.
func unconfirmed(err error) error {
	if e := pass.As(err); e != nil {
		return fault.Invalid("The settings could not be checked, so they were not saved. %s", e)
	}
	return err
}
