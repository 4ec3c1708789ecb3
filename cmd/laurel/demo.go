package main

import (
	"context"
	"errors"
	"net"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// checkDemo keeps the demo, in which anyone can sign in as an admin, on this computer. It runs before anything listens.
func checkDemo(cmd *cli.Command) error {
	host, _, _ := net.SplitHostPort(cmd.String("listen"))
	local := platform.IsLoopback(host)
	if url := cmd.String("public-url"); url != "" {
		site, err := platform.ParseSite(url)
		if err != nil {
			return err
		}
		local = local && site.Loopback()
	}
	if !local {
		return errors.New("--demo lets anyone sign in, so both the listen address and the public URL must be loopback")
	}
	return nil
}

// seedDemo refuses a database that holds organisations but not the sample one. There the demo would add
// an operator whom nobody chose, show saved mail to anyone, and save as files the mail that waits to be sent.
func seedDemo(ctx context.Context, a *app.App, past *clock.Shifted) error {
	empty, err := a.Accounts.NeedsSetup(ctx)
	if err != nil {
		return err
	}
	_, err = a.Accounts.OrgBySlug(ctx, demo.Slug)
	if !empty && fault.Is(err, fault.KindNotFound) {
		return errors.New("--demo lets anyone sign in, and this database is in real use: leave out --data-dir and --database-url, and their variables")
	}
	return demo.Seed(ctx, a, past)
}
