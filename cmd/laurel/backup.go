package main

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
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
		_, err = fmt.Fprintf(cmd.Root().ErrWriter, "Saved %d rows to %s.\nThe master key is not in this file, and a restore needs it. %s\n",
			saved.Rows(), path, keyToKeep(in.dir, saved))
		return err
	})
}

// keyToKeep names the key at hand only if it opens the backup, since a backup can be made from any machine.
func keyToKeep(dir string, saved backup.Manifest) string {
	master, err := existingMasterKey(dir)
	if err != nil || app.CheckBackupKey(saved, master) != nil {
		return "That key is not here: keep the one that the server runs with, in another place."
	}
	key := keyFile(dir)
	if os.Getenv(keyVariable) != "" {
		key = keyVariable
	}
	return "Keep " + key + " too, in another place."
}

// restoreBackup checks the file and the key before it creates anything, even a data directory.
func restoreBackup(ctx context.Context, cmd *cli.Command, path string) error {
	file, err := backup.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	dir, err := dataDir(cmd, false)
	if err != nil {
		return err
	}
	master, err := existingMasterKey(dir)
	if err != nil {
		return err
	}
	if err := app.CheckBackupKey(file.Manifest, master); err != nil {
		return err
	}
	return withInstallation(ctx, cmd, func(in *installation) error {
		if err := app.Restore(ctx, in.db, file, master); err != nil {
			return err
		}
		_, err := fmt.Fprintf(cmd.Root().ErrWriter, "Restored %d rows, as they were at %s.\n"+
			"Revocations and erasures made since then are not in the backup: make them again.\n", file.Rows(), file.CreatedAt.Format(time.RFC3339))
		return err
	})
}
