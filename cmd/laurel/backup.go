package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app/recovery"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/db/backup"
)

func backupCommand() *cli.Command {
	return fileCommand("backup", "Save the whole database to one file, while a server runs or not", writeBackup)
}

func restoreCommand() *cli.Command {
	return fileCommand("restore", "Load a backup into an empty installation that has the same master key", restoreBackup)
}

func fileCommand(name, usage string, work func(context.Context, *cli.Command, string) error) *cli.Command {
	return &cli.Command{Name: name, Usage: usage, ArgsUsage: "FILE", Action: func(ctx context.Context, cmd *cli.Command) error {
		if cmd.NArg() != 1 || cmd.Args().First() == "" {
			return fmt.Errorf("name one file: %s FILE", cmd.FullName())
		}
		return work(ctx, cmd, cmd.Args().First())
	}}
}

// writeBackup does not migrate, so that a new version can save the database before it upgrades it.
func writeBackup(ctx context.Context, cmd *cli.Command, path string) error {
	return withInstallation(ctx, cmd, func(in *installation) error {
		saved, err := backup.Write(ctx, in.db, path)
		if err != nil {
			return err
		}
		key := filepath.Join(in.dir, "master.key")
		if os.Getenv("LAUREL_MASTER_KEY") != "" {
			key = "LAUREL_MASTER_KEY"
		}
		_, err = fmt.Fprintf(cmd.Root().ErrWriter, "Saved %d rows to %s.\n"+
			"The master key is not in this file, and a restore needs it. Keep %s too, in another place.\n", saved.Rows(), path, key)
		return err
	})
}

// restoreBackup checks the file and the key before it creates anything, even a data directory.
func restoreBackup(ctx context.Context, cmd *cli.Command, path string) error {
	file, err := backup.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	master, err := existingMasterKey(cmd)
	if err != nil {
		return err
	}
	if err := recovery.CheckKey(file, master); err != nil {
		return err
	}
	return withInstallation(ctx, cmd, func(in *installation) error {
		if err := recovery.Restore(ctx, in.db, file, master); err != nil {
			return err
		}
		_, err := fmt.Fprintf(cmd.Root().ErrWriter, "Restored %d rows, as they were at %s.\n"+
			"Revocations and erasures made since then are not in the backup: make them again.\n", file.Rows(), file.CreatedAt.Format(time.RFC3339))
		return err
	})
}

// existingMasterKey never makes a key, since a new one could open nothing.
func existingMasterKey(cmd *cli.Command) (*secret.Master, error) {
	dir, err := dataDir(cmd, false)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "master.key")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && os.Getenv("LAUREL_MASTER_KEY") == "" {
		return nil, fmt.Errorf("a restore needs the master key that the backup was made under: set LAUREL_MASTER_KEY, or copy the original to %s", path)
	}
	return (&installation{dir: dir}).masterKey()
}
