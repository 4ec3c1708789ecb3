package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/urfave/cli/v3"
)

// env gives every flag its twin in the environment.
func env(flag string) cli.ValueSourceChain {
	return cli.EnvVars("LAUREL_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_")))
}

func textFlag(name, usage string) *cli.StringFlag {
	return &cli.StringFlag{Name: name, Usage: usage, Sources: env(name)}
}

func withDefault(flag *cli.StringFlag, value string) *cli.StringFlag {
	flag.Value = value
	return flag
}

func listFlag(name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Usage: usage, Sources: env(name)}
}

func boolFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Sources: env(name)}
}

func commonFlags() []cli.Flag {
	return []cli.Flag{
		textFlag("data-dir", "where the master key, saved mail and the managed Postgres are kept (default: your data folder; /var/lib/laurel for root)"),
		textFlag("database-url", "a Postgres 15 or later to use in place of the managed one"),
		textFlag("public-url", "the address that people and wallets reach Laurel at (default: http:// and the listen address)"),
	}
}

// need refuses a command that lacks one of the named flags.
func need(cmd *cli.Command, flags ...string) error {
	for _, flag := range flags {
		if cmd.String(flag) == "" {
			return fmt.Errorf("%s needs --%s", cmd.FullName(), flag)
		}
	}
	return nil
}

// dataDir is absolute. The demo has one of its own, so that it never mixes with real data.
func dataDir(cmd *cli.Command, demo bool) (string, error) {
	if dir := cmd.String("data-dir"); dir != "" {
		return filepath.Abs(dir)
	}
	name := "laurel"
	if demo {
		name += "-demo"
	}
	if runtime.GOOS == "linux" && os.Geteuid() == 0 {
		return filepath.Join("/var/lib", name), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("there is no home folder to keep data in, so give --data-dir: %w", err)
	}
	switch runtime.GOOS {
	case "windows":
		return filepath.Join(cmp.Or(os.Getenv("LocalAppData"), home), name), nil
	case "darwin":
		return filepath.Join(home, "Library", "Application Support", name), nil
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), name), nil
}
