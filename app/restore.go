package app

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/backup"
)

// CheckBackupKey refuses any master key but the one that the backup's secrets are sealed with.
func CheckBackupKey(saved backup.Manifest, master *secret.Master) error {
	if saved.KeyCheck != nil && !account.IsMasterKey(master, saved.KeyCheck) {
		return errors.New("the master key is not the one this backup was made under: " +
			"set LAUREL_MASTER_KEY to the original, or put its master.key file in the data directory")
	}
	return nil
}

// Restore loads a backup into an empty database, whole or not at all.
func Restore(ctx context.Context, d *db.DB, file *backup.File, master *secret.Master) error {
	if err := CheckBackupKey(file.Manifest, master); err != nil {
		return err
	}
	return file.Restore(ctx, d, refuseOtherServer(master), closeStatusLists)
}

// refuseOtherServer keeps a server that started with another key from sealing with it among the restored data.
func refuseOtherServer(master *secret.Master) backup.Step {
	return func(ctx context.Context, tx pgx.Tx) error {
		var started bool
		if err := tx.QueryRow(ctx, "SELECT to_regclass('installation') IS NOT NULL").Scan(&started); err != nil {
			return fmt.Errorf("look for an installation: %w", err)
		}
		if !started {
			return nil
		}
		var keyCheck []byte
		err := tx.QueryRow(ctx, "SELECT (SELECT key_check FROM installation WHERE EXISTS (SELECT FROM river_leader WHERE expires_at > now()))").Scan(&keyCheck)
		if err != nil {
			return fmt.Errorf("look for a running server: %w", err)
		}
		if keyCheck != nil && !account.IsMasterKey(master, keyCheck) {
			return errors.New("a server with another master key is running on this database: stop it first")
		}
		return nil
	}
}

// closeStatusLists leaves the restored lists no room. The original may have given out any of their
// free places since the backup, and two credentials in one place would share a revocation.
func closeStatusLists(ctx context.Context, tx pgx.Tx) error {
	_, err := tx.Exec(ctx, "UPDATE status_lists SET reserved = $1", statuslist.Size)
	if err != nil {
		return fmt.Errorf("close the status lists: %w", err)
	}
	return nil
}
