package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

// keyVariable has no flag, since other users of a machine can read a process's arguments.
const keyVariable = "LAUREL_MASTER_KEY"

func keyFile(dir string) string { return filepath.Join(dir, "master.key") }

// masterKey is the one in the environment, or else the data directory's, which is made if there is none.
func masterKey(dir string) (*secret.Master, error) {
	if text := os.Getenv(keyVariable); text != "" {
		master, err := secret.Parse(text)
		if err != nil {
			return nil, fmt.Errorf("%s is not usable: %w", keyVariable, err)
		}
		return master, nil
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("cannot create the data directory: %w", err)
	}
	return secret.LoadOrCreate(keyFile(dir))
}

// existingMasterKey never makes a key, since a new one could open no backup.
func existingMasterKey(dir string) (*secret.Master, error) {
	_, err := os.Stat(keyFile(dir))
	if errors.Is(err, fs.ErrNotExist) && os.Getenv(keyVariable) == "" {
		return nil, fmt.Errorf("a restore needs the master key that the backup was made under: set %s, or copy the original to %s", keyVariable, keyFile(dir))
	}
	return masterKey(dir)
}
