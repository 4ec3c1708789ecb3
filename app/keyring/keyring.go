package keyring

import (
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"fmt"
	"sync"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Rotated is recorded when an organisation's keys are replaced.
var Rotated = event.Define("keys.rotated", "Signing keys rotated")

const keyPurpose secret.Purpose = "signing-key"

// Algorithm picks one of an organisation's two current keys.
type Algorithm string

const (
	ES256 Algorithm = jws.ES256
	EdDSA Algorithm = jws.EdDSA
)

// AlgorithmOf is the key that signs credentials of a format, and their status lists.
func AlgorithmOf(f format.Format) Algorithm { return Algorithm(f.Traits().KeyAlgorithm) }

type keyID string

type key struct {
	bun.BaseModel `bun:"table:signing_keys"`

	ID        keyID     `bun:"id,pk"`
	Org       id.Org    `bun:"org_id"`
	Algorithm Algorithm `bun:"algorithm"`
	Sealed    []byte    `bun:"sealed_key"`
	CreatedAt time.Time `bun:"created_at"`
	RetiredAt time.Time `bun:"retired_at,nullzero"`
}

// Service signs for organisations.
type Service struct {
	platform.Deps
	opened sync.Map // keyID -> crypto.Signer
}

// New returns the service.
func New(deps platform.Deps) *Service { return &Service{Deps: deps} }

// MakeFirstKeys follows the creation of an organisation.
func (s *Service) MakeFirstKeys(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return s.generate(ctx, tx, events[0].Org)
}

func (s *Service) generate(ctx context.Context, tx bun.Tx, org id.Org) error {
	p256, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return fmt.Errorf("generate a P-256 key: %w", err)
	}
	var keys []key
	for algorithm, private := range map[Algorithm]crypto.Signer{ES256: p256, EdDSA: ed25519.NewKeyFromSeed(secret.Random(ed25519.SeedSize))} {
		der, err := x509.MarshalPKCS8PrivateKey(private)
		if err != nil {
			return fmt.Errorf("encode the private key: %w", err)
		}
		keys = append(keys, key{ID: id.New[keyID](), Org: org, Algorithm: algorithm, Sealed: s.Master.Seal(keyPurpose, der), CreatedAt: s.Now()})
	}
	_, err = tx.NewInsert().Model(&keys).Exec(ctx)
	if err != nil {
		return fmt.Errorf("store the signing keys: %w", err)
	}
	return nil
}

// Rotate retires the current keys and makes new ones. Retired keys stay published, so what they signed still verifies.
func (s *Service) Rotate(ctx context.Context, by account.Actor) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := account.LockOrg(ctx, tx, by.Org.ID); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, "UPDATE signing_keys SET retired_at = ? WHERE org_id = ? AND retired_at IS NULL", s.Now(), by.Org.ID); err != nil {
			return fmt.Errorf("retire the signing keys: %w", err)
		}
		if err := s.generate(ctx, tx, by.Org.ID); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Rotated})
	})
}

// DID is the organisation's did:web, the issuer of its credentials.
func (s *Service) DID(org account.Org) string {
	issuer, err := did.Web(string(s.Site), "o", org.Slug)
	if err != nil {
		panic(err) // the site and the slug were both checked on their way in
	}
	return issuer
}

// Signer returns the current key. It asks the database each time, so that a rotation reaches every process at once.
func (s *Service) Signer(ctx context.Context, org account.Org, algorithm Algorithm) (jws.Signer, error) {
	var current Current
	if err := db.Now(ctx, s.DB, current.Load(org.Slug)); err != nil {
		return jws.Signer{}, err
	}
	return s.SignerAmong(current, org, algorithm)
}

func (s *Service) open(org account.Org, k key) (jws.Signer, error) {
	private, ok := s.opened.Load(k.ID)
	if !ok {
		der, err := s.Master.Open(keyPurpose, k.Sealed)
		if err != nil {
			return jws.Signer{}, fmt.Errorf("unseal the signing key: %w", err)
		}
		private, err = x509.ParsePKCS8PrivateKey(der)
		if err != nil {
			return jws.Signer{}, fmt.Errorf("parse the signing key: %w", err)
		}
		s.opened.Store(k.ID, private)
	}
	return jws.Signer{KeyID: s.DID(org) + "#" + string(k.ID), Key: private.(crypto.Signer)}, nil
}

func (s *Service) all(ctx context.Context, org account.Org) ([]jws.Signer, error) {
	var keys []key
	if err := s.DB.NewSelect().Model(&keys).Where("org_id = ?", org.ID).Order("created_at DESC", "algorithm").Scan(ctx); err != nil {
		return nil, fmt.Errorf("list the signing keys: %w", err)
	}
	signers := make([]jws.Signer, len(keys))
	for i, k := range keys {
		var err error
		signers[i], err = s.open(org, k)
		if err != nil {
			return nil, err
		}
	}
	return signers, nil
}

// Keys finds the public half of any key that the organisation has signed with.
func (s *Service) Keys(ctx context.Context, org account.Org) (jws.KeyFunc, error) {
	signers, err := s.all(ctx, org)
	return jws.KeysOf(signers...), err
}

// Document is the organisation's DID document, with its retired keys too.
func (s *Service) Document(ctx context.Context, org account.Org) (did.Document, error) {
	document := did.NewDocument(s.DID(org))
	signers, err := s.all(ctx, org)
	if err != nil {
		return document, err
	}
	for _, signer := range signers {
		if err := document.Add(signer.KeyID, signer.Key.Public()); err != nil {
			return document, err
		}
	}
	return document, nil
}
