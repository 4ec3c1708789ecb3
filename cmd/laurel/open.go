package main

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/local"
)

const (
	defaultListen = "127.0.0.1:8080"
	defaultFrom   = "laurel@localhost"
)

// installation is a data directory and its database, held open.
type installation struct {
	dir     string
	db      *db.DB
	log     *slog.Logger
	closers []func() error
}

// open connects to the database, first starting the managed Postgres if no other is named.
func open(ctx context.Context, cmd *cli.Command, dir string, options local.Options) (in *installation, err error) {
	in = &installation{dir: dir, log: options.Log}
	url := cmd.String("database-url")
	if url == "" {
		server, err := local.Start(ctx, dir, options)
		if err != nil {
			return nil, err
		}
		url = server.URL()
		in.closers = append(in.closers, server.Stop)
	}
	in.db, err = db.Open(ctx, url)
	if err != nil {
		return nil, errors.Join(err, in.close())
	}
	in.closers = append(in.closers, in.db.Close)
	return in, nil
}

func (in *installation) close() (err error) {
	for _, closer := range slices.Backward(in.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

func (in *installation) mailDir() string { return filepath.Join(in.dir, "mail") }

// wire migrates the database and builds the services. An empty site is wherever the server last said it was.
func (in *installation) wire(ctx context.Context, config app.Config) (a *app.App, err error) {
	config.Master, err = masterKey(in.dir)
	if err != nil {
		return nil, err
	}
	if err := db.Migrate(ctx, in.db); err != nil {
		return nil, err
	}
	if config.Site == "" {
		last, err := account.LastSite(ctx, in.db)
		if err != nil {
			return nil, err
		}
		config.Site = cmp.Or(last, "http://"+defaultListen)
	}
	config.DB, config.Log, config.Mail.Dir = in.db, in.log, in.mailDir()
	return app.New(ctx, config)
}

// withInstallation runs an administrative command, beside a running server or alone.
func withInstallation(ctx context.Context, cmd *cli.Command, work func(*installation) error) (err error) {
	dir, err := dataDir(cmd, false)
	if err != nil {
		return err
	}
	log := slog.New(slog.NewTextHandler(cmd.Root().ErrWriter, &slog.HandlerOptions{Level: slog.LevelWarn}))
	in, err := open(ctx, cmd, dir, local.Options{Log: log})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.close()) }()
	return work(in)
}

// withApp is withInstallation for a command that calls the services. Jobs that it adds wait for the server.
func withApp(ctx context.Context, cmd *cli.Command, work func(*app.App) error) (err error) {
	config := app.Config{Clock: clock.System{}, Mail: mail.Config{From: defaultFrom}}
	if url := cmd.String("public-url"); url != "" {
		config.Site, err = platform.ParseSite(url)
		if err != nil {
			return err
		}
	}
	return withInstallation(ctx, cmd, func(in *installation) error {
		a, err := in.wire(ctx, config)
		if err != nil {
			return err
		}
		return work(a)
	})
}
