package statuslist

import (
	"context"
	"fmt"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

const (
	// readerTTL is how long a verifier is told that it may keep a list.
	readerTTL = time.Minute
	// resignAfter keeps the signing date of an unchanged list recent.
	resignAfter = 10 * time.Minute
)

// Signed is a list as it is served.
type Signed struct {
	MediaType string
	Body      []byte
}

type signedList struct {
	Signed
	version int64
	at      time.Time
}

// List returns a signed list. It asks the database for the list's version every
// time, so the first fetch after a revocation shows it, on every process.
func (s *Service) List(ctx context.Context, slug string, list ListID) (Signed, error) {
	org := account.Org{Slug: slug}
	var f format.Format
	var version int64
	err := s.DB.Pool.QueryRow(ctx, `SELECT o.id::text, l.format, l.version FROM status_lists l JOIN organisations o ON o.id = l.org_id
		WHERE l.id = $1 AND o.slug = $2`, list, slug).Scan(&org.ID, &f, &version)
	if err != nil {
		return Signed{}, fault.IfMissing(err, "There is no such status list.")
	}
	now := s.Now()
	s.mu.Lock()
	cached, ok := s.signed[list]
	s.mu.Unlock()
	if ok && cached.version == version && now.Sub(cached.at).Abs() < resignAfter {
		return cached.Signed, nil
	}
	// The entries are read after the version, so they are at least as new as it.
	signed, err := s.sign(ctx, org, list, f, now)
	if err != nil {
		return Signed{}, err
	}
	s.mu.Lock()
	s.signed[list] = signedList{signed, version, now}
	s.mu.Unlock()
	return signed, nil
}

func (s *Service) sign(ctx context.Context, org account.Org, list ListID, f format.Format, now time.Time) (Signed, error) {
	snapshot := statusbits.Snapshot{Issuer: s.keys.DID(org), URI: s.URL(org, list), Size: Size, IssuedAt: now, TTL: readerTTL}
	err := s.DB.Pool.QueryRow(ctx, `SELECT ARRAY(SELECT index FROM status_entries WHERE list_id = $1 AND revoked),
		ARRAY(SELECT index FROM status_entries WHERE list_id = $1 AND suspended)`, string(list)).Scan(&snapshot.Revoked, &snapshot.Suspended)
	if err != nil {
		return Signed{}, fmt.Errorf("read the entries that are not valid: %w", err)
	}
	signer, err := s.keys.Signer(ctx, org, keyring.AlgorithmOf(f))
	if err != nil {
		return Signed{}, err
	}
	body, err := f.Codec().SignStatusList(signer, snapshot)
	if err != nil {
		return Signed{}, fmt.Errorf("sign the status list: %w", err)
	}
	return Signed{f.Traits().StatusListMediaType, body}, nil
}

// Entry is what the database says of one signed copy.
type Entry struct {
	Grant   id.Grant `bun:"grant_id"`
	Revoked bool     `bun:"revoked"`
}

// Entry reads a slot of one of the organisation's lists.
func (s *Service) Entry(ctx context.Context, org id.Org, slot Slot) (Entry, error) {
	var e Entry
	err := s.DB.NewRaw(`SELECT grant_id, revoked FROM status_entries JOIN status_lists l ON l.id = list_id
		WHERE list_id = ? AND index = ? AND l.org_id = ?`, slot.List, slot.Index, org).Scan(ctx, &e)
	return e, fault.IfMissing(err, "There is no such status entry.")
}
