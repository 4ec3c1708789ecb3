package provider

import (
	"bytes"
	"context"

	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

var errOffline = fault.Invalid("The demo does not connect to Apple, Google or HID. Run Laurel without --demo to use them.")

// NotSetUp refuses what needs a provider that the organisation lacks.
func NotSetUp(name Name) *fault.Error {
	return fault.Invalid("%s is not set up. An admin can do that in Settings, under Pass providers.", name.Label())
}

type clientKey struct {
	org  id.Org
	name Name
}

type cached[C any] struct {
	sealed []byte
	client C
}

// client keeps a provider's client, with its access token and connections, until any process changes the settings.
func client[S, C any](ctx context.Context, s *Service, org id.Org, name Name, build func(S) (C, error)) (none C, err error) {
	setups, err := Load(ctx, s.DB, org)
	if err != nil {
		return none, err
	}
	setup := setups[name]
	switch {
	case !setups.Has(name):
		return none, NotSetUp(name)
	case setup.Expired(s.Now()):
		return none, fault.Invalid("The %s certificate has expired. An admin can upload a new one in Settings, under Pass providers.", name.Label())
	}
	key := clientKey{org, name}
	stored, _ := s.clients.Load(key)
	if kept, ok := stored.(cached[C]); ok && bytes.Equal(kept.sealed, setup.Sealed) {
		return kept.client, nil
	}
	settings, err := unseal[S](s, setup)
	if err != nil {
		return none, err
	}
	made, err := build(settings)
	if err != nil {
		return none, err
	}
	s.clients.Store(key, cached[C]{setup.Sealed, made})
	return made, nil
}

// AppleClient signs passes and notifies phones.
type AppleClient struct {
	*apple.Signer
	pusher *apple.Pusher
}

// Push tells a phone to fetch its passes again.
func (a AppleClient) Push(ctx context.Context, pushToken string) error {
	if a.pusher == nil {
		return errOffline
	}
	return a.pusher.Push(ctx, pushToken)
}

// Apple returns an organisation's client.
func (s *Service) Apple(ctx context.Context, org id.Org) (AppleClient, error) {
	return client(ctx, s, org, Apple, s.newApple)
}

func (s *Service) newApple(settings apple.Settings) (AppleClient, error) {
	signer, err := apple.NewSigner(settings, s.Now())
	if err != nil {
		return AppleClient{}, err
	}
	if s.endpoints.ApplePush == "" { // passes can be signed offline
		return AppleClient{Signer: signer}, nil
	}
	pusher, err := signer.NewPusher(s.endpoints.HTTP, s.endpoints.ApplePush)
	return AppleClient{Signer: signer, pusher: pusher}, err
}

// Google returns an organisation's client.
func (s *Service) Google(ctx context.Context, org id.Org) (*google.Client, error) {
	return client(ctx, s, org, Google, s.newGoogle)
}

func (s *Service) newGoogle(settings google.Settings) (*google.Client, error) {
	if s.endpoints.Google.API == "" {
		return nil, errOffline
	}
	return google.New(s.endpoints.HTTP, s.endpoints.Google, s.Clock, settings)
}

// VerifyGoogle checks that Google signed a callback for the organisation's issuer.
func (s *Service) VerifyGoogle(ctx context.Context, org id.Org, body []byte) (google.Callback, error) {
	g, err := s.Google(ctx, org)
	if err != nil {
		return google.Callback{}, err
	}
	return s.verifier.Verify(ctx, g.IssuerID, body)
}

// HID returns an organisation's client.
func (s *Service) HID(ctx context.Context, org id.Org) (*hid.Client, error) {
	return client(ctx, s, org, HID, s.newHID)
}

func (s *Service) newHID(settings hid.Settings) (*hid.Client, error) {
	if s.endpoints.HID.API == "" {
		return nil, errOffline
	}
	return hid.New(s.endpoints.HTTP, s.endpoints.HID, s.Clock, settings)
}
