package account

import (
	"context"
	"errors"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

const keyCheckPurpose secret.Purpose = "key-check"

// ErrWrongMasterKey stops start-up before anything is sealed with a second key.
var ErrWrongMasterKey = errors.New("the master key is not the one this database was set up with: " +
	"set LAUREL_MASTER_KEY to the original, or put its master.key file back in the data directory")

// CheckMasterKey ties a new database to the master key, and refuses any other key afterwards.
func (s *Service) CheckMasterKey(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, "INSERT INTO installation (key_check) VALUES (?) ON CONFLICT DO NOTHING",
		s.Master.Seal(keyCheckPurpose, []byte("laurel")))
	if err != nil {
		return fmt.Errorf("store master key check: %w", err)
	}
	var sealed []byte
	if err := s.DB.QueryRowContext(ctx, "SELECT key_check FROM installation").Scan(&sealed); err != nil {
		return fmt.Errorf("load master key check: %w", err)
	}
	if !IsMasterKey(s.Master, sealed) {
		return ErrWrongMasterKey
	}
	return nil
}

// IsMasterKey reports whether master is the key of the installation that has keyCheck.
func IsMasterKey(master *secret.Master, keyCheck []byte) bool {
	_, err := master.Open(keyCheckPurpose, keyCheck)
	return err == nil
}

// LastSite returns the public URL that a server last announced, or "".
func LastSite(ctx context.Context, q bun.IDB) (site platform.Site, err error) {
	err = q.QueryRowContext(ctx, "SELECT coalesce((SELECT public_url FROM installation), '')").Scan(&site)
	if err != nil {
		return "", fmt.Errorf("load public URL: %w", err)
	}
	return site, nil
}

// AnnounceSite records the public URL that this server answers at.
func (s *Service) AnnounceSite(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, "UPDATE installation SET public_url = ?0 WHERE public_url IS DISTINCT FROM ?0", s.Site)
	if err != nil {
		return fmt.Errorf("store public URL: %w", err)
	}
	return nil
}
