package statuslist

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"sync"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	halfBits = 9
	// Size is the number of entries in every list.
	Size = 1 << (2 * halfBits)
	// blockSize slots are reserved at a time, so that issuances do not queue on the list's row.
	// Those that a process has not used when it ends are never used.
	blockSize = 128
)

// ListID names a status list.
type ListID = id.Of[Signed]

// Slot is a place in a list that nobody else will be given.
type Slot struct {
	List  ListID
	Index int
}

// Service hands out slots and signs lists.
type Service struct {
	platform.Deps
	keys *keyring.Service

	mu     sync.Mutex
	blocks map[series]*block
	signed map[ListID]signedList
}

// series is the run of lists for one organisation and format.
type series struct {
	org    id.Org
	format format.Format
}

type block struct {
	sync.Mutex
	list      ListID
	seed      []byte
	next, end int
}

// New returns the service.
func New(deps platform.Deps, keys *keyring.Service) *Service {
	return &Service{Deps: deps, keys: keys, blocks: map[series]*block{}, signed: map[ListID]signedList{}}
}

// URL is where a list is served.
func (s *Service) URL(org account.Org, list ListID) string {
	return s.Site.URL(org.Path() + "/status/" + string(list))
}

// Reserve returns an unused slot at a random place. It may commit, so call it before the transaction that binds the slot.
func (s *Service) Reserve(ctx context.Context, org id.Org, f format.Format) (Slot, error) {
	s.mu.Lock()
	b := s.blocks[series{org, f}]
	if b == nil {
		b = &block{}
		s.blocks[series{org, f}] = b
	}
	s.mu.Unlock()

	b.Lock()
	defer b.Unlock()
	if b.next == b.end {
		if err := s.refill(ctx, b, org, f); err != nil {
			return Slot{}, err
		}
	}
	b.next++
	return Slot{List: b.list, Index: shuffle(b.seed, b.next-1)}, nil
}

// refill takes a block from the newest list with room, or starts a list. Two processes may each start one, which does no harm.
func (s *Service) refill(ctx context.Context, b *block, org id.Org, f format.Format) error {
	var list ListID
	var seed []byte
	var end int
	err := s.DB.QueryRowContext(ctx, `
		UPDATE status_lists SET reserved = reserved + ?0 WHERE reserved + ?0 <= ?1 AND id = (
			SELECT id FROM status_lists WHERE org_id = ?2 AND format = ?3 AND reserved + ?0 <= ?1 ORDER BY id DESC LIMIT 1)
		RETURNING id, seed, reserved`, blockSize, Size, org, f).Scan(&list, &seed, &end)
	if db.IsMissing(err) {
		list, seed, end = id.New[ListID](), secret.Random(32), blockSize
		_, err = s.DB.ExecContext(ctx, "INSERT INTO status_lists (id, org_id, format, seed, reserved, version, created_at) VALUES (?, ?, ?, ?, ?, 0, ?)",
			list, org, f, seed, end, s.Now())
	}
	if err != nil {
		return fmt.Errorf("reserve status slots: %w", err)
	}
	b.list, b.seed = list, seed
	b.next, b.end = end-blockSize, end
	return nil
}

// shuffle maps the slots of a list one to one onto its indexes, by a Feistel network keyed with the
// list's seed. So indexes look random yet cannot collide. Stored lists depend on this exact mapping.
func shuffle(seed []byte, slot int) int {
	const mask = 1<<halfBits - 1
	left, right := uint16(slot>>halfBits), uint16(slot&mask)
	for round := range byte(8) {
		sum := sha256.Sum256(append([]byte{round, byte(right >> 8), byte(right)}, seed...))
		left, right = right, left^binary.BigEndian.Uint16(sum[:])&mask
	}
	return int(left)<<halfBits | int(right)
}

// Bind ties a slot to a grant that the caller has locked, and has found to count.
// Without a grant, the entry reads as revoked from the start.
func Bind(ctx context.Context, tx bun.Tx, slot Slot, grantID id.Grant) error {
	revoked := grantID == ""
	err := db.Later(ctx, tx, db.Statement{
		Doing: "bind the status entry",
		SQL:   "INSERT INTO status_entries (list_id, index, grant_id, revoked) VALUES ($1, $2, $3, $4)",
		Args:  []any{slot.List, slot.Index, db.Null(grantID), revoked},
	})
	if err != nil {
		return err
	}
	if !revoked {
		return nil
	}
	return db.Later(ctx, tx, db.Statement{
		Doing: "raise the status list's version",
		SQL:   "UPDATE status_lists SET version = version + 1 WHERE id = $1",
		Args:  []any{slot.List},
	})
}
