// Command laurel serves the credential portal, and administers it.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/urfave/cli/v3"
)

// version is set by `make dist`.
var version string

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args, os.Stdout, os.Stderr))
}

// run writes results to stdout and all else to stderr, and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cli.Command{
		Name:      "laurel",
		Usage:     "A self-hosted credential portal",
		Writer:    stdout,
		ErrWriter: stderr,
		Flags:     commonFlags(),
		Commands: []*cli.Command{
			serveCommand(), orgCommand(), personCommand(), tokenCommand(), signInLinkCommand(), keysCommand(), batchCommand(), importCommand(),
			backupCommand(), restoreCommand(),
			{Name: "version", Usage: "Print the version", Action: printVersion},
		},
		ExitErrHandler: func(context.Context, *cli.Command, error) {},
	}
	explainMistakes(root)
	if err := root.Run(ctx, args); err != nil {
		// If this cannot be written, the exit status still tells.
		_, _ = fmt.Fprintln(stderr, "laurel:", strings.Join(strings.Fields(err.Error()), " "))
		return 1
	}
	return 0
}

// explainMistakes makes a wrong flag or command one sentence on stderr, in place of the whole help on stdout.
func explainMistakes(cmd *cli.Command) {
	cmd.OnUsageError = func(_ context.Context, cmd *cli.Command, err error, _ bool) error {
		return fmt.Errorf("%w (see %s --help)", err, cmd.FullName())
	}
	switch {
	case len(cmd.Commands) > 0:
		cmd.Action = func(_ context.Context, cmd *cli.Command) error {
			if cmd.Args().Present() {
				return fmt.Errorf("there is no command %q (see %s --help)", cmd.Args().First(), cmd.FullName())
			}
			return cli.ShowSubcommandHelp(cmd)
		}
	case cmd.ArgsUsage == "":
		cmd.Before = func(ctx context.Context, cmd *cli.Command) (context.Context, error) {
			if cmd.Args().Present() {
				return ctx, fmt.Errorf("%s takes only flags, but was given %q", cmd.FullName(), cmd.Args().First())
			}
			return ctx, nil
		}
	}
	for _, sub := range cmd.Commands {
		explainMistakes(sub)
	}
}

func printVersion(_ context.Context, cmd *cli.Command) error {
	name := version
	if info, ok := debug.ReadBuildInfo(); ok && name == "" {
		name = strings.Trim(info.Main.Version, "()")
	}
	_, err := fmt.Fprintln(cmd.Root().Writer, "laurel", name)
	return err
}
