package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"time"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/db/local"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/metrics"
	"github.com/laurel-portal/laurel/web/pages"
)

// shutdownGrace is how long requests get to finish, and then how long jobs get to stop.
const shutdownGrace = 10 * time.Second

func serveCommand() *cli.Command {
	return &cli.Command{Name: "serve", Usage: "Run the portal", Flags: serveFlags(), Action: func(ctx context.Context, cmd *cli.Command) error {
		err := serve(ctx, cmd)
		if errors.Is(err, context.Canceled) && ctx.Err() != nil { // told to stop while starting
			return nil
		}
		return err
	}}
}

func serve(ctx context.Context, cmd *cli.Command) (err error) {
	// The live heap is so small that the collector would run every few requests. This is never touched, so it is not resident.
	ballast := make([]byte, 16<<20)
	defer runtime.KeepAlive(ballast)

	isDemo, stderr := cmd.Bool("demo"), cmd.Root().ErrWriter
	if isDemo {
		if err := checkDemo(cmd); err != nil {
			return err
		}
	}
	log, err := newLogger(cmd, stderr)
	if err != nil {
		return err
	}
	dir, err := dataDir(cmd, isDemo)
	if err != nil {
		return err
	}
	listener, err := listen(cmd, "listen")
	if err != nil {
		return err
	}
	defer listener.Close()
	config := app.Config{
		Clock: clock.System{}, ReachProviders: !isDemo, AllowPrivateTargets: cmd.Bool("allow-private-targets"),
		Mail: mail.Config{SMTPURL: cmd.String("smtp-url"), From: cmd.String("mail-from"), Rate: cmd.Float("mail-rate")},
	}
	config.FontFolders, err = fontFolders(cmd)
	if err != nil {
		return err
	}
	config.Site, err = publicURL(cmd, listener)
	if err != nil {
		return err
	}
	past := &clock.Shifted{}
	if isDemo {
		config.Clock, config.Mail.SMTPURL = past, ""
	}

	in, err := open(ctx, cmd, dir, local.Options{Serve: true, Log: log})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.close()) }()
	a, err := in.wire(ctx, config)
	if err != nil {
		return err
	}
	defer a.Mail.Close()
	options := web.Options{TrustedProxies: cmd.StringSlice("trusted-proxies")}
	if isDemo {
		options.Demo = &pages.Demo{Personas: demo.Personas, MailDir: in.mailDir()}
		if err := seedDemo(ctx, a, past); err != nil {
			return err
		}
	}
	if cmd.String("metrics-listen") != "" {
		metricsServer, err := serveMetrics(cmd, a, &options)
		if err != nil {
			return err
		}
		defer metricsServer.Close()
	}
	handler, err := web.New(a, options)
	if err != nil {
		return err
	}
	if err := greet(ctx, a, in, listener.Addr(), isDemo, cmd.Root().Writer); err != nil {
		return err
	}
	return runUntilDone(ctx, a, handler, listener)
}

// serveMetrics keeps them off the public listener, since they need no sign-in.
func serveMetrics(cmd *cli.Command, a *app.App, options *web.Options) (io.Closer, error) {
	listener, err := listen(cmd, "metrics-listen")
	if err != nil {
		return nil, err
	}
	m := metrics.New(a)
	options.Observe = m.Observe
	server := &http.Server{Handler: m.Handler(), ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			a.Log.Error("metrics are no longer served", "error", err.Error())
		}
	}()
	return server, nil
}

// greet says where Laurel is and what it lacks. The set-up link is a result, and so goes to stdout, apart from the log.
func greet(ctx context.Context, a *app.App, in *installation, listening net.Addr, isDemo bool, stdout io.Writer) error {
	last, err := account.LastSite(ctx, a.DB)
	if err != nil {
		return err
	}
	if err := a.Accounts.AnnounceSite(ctx); err != nil {
		return err
	}
	link, err := a.Accounts.SetupLink(ctx)
	if err != nil {
		return err
	}
	if last != "" && last != a.Site && link == "" {
		a.Log.Warn("the public URL has changed: links and credentials made before name the old one, and work only while it still leads here", "was", last)
	}
	if !a.Mail.UsesSMTP() && !isDemo {
		a.Log.Warn("no --smtp-url is set, so mail is not sent but saved as .eml files", "folder", in.mailDir())
	}
	a.Log.Info("serving", "url", a.Site, "listen", listening.String(), "data_dir", in.dir)
	if link == "" {
		_, err = fmt.Fprintf(stdout, "Laurel is at %s\n", a.Site)
	} else {
		_, err = fmt.Fprintf(stdout, "Set up Laurel with this one-time link: %s\n", link)
	}
	return err
}

func runUntilDone(ctx context.Context, a *app.App, handler http.Handler, listener net.Listener) error {
	if err := a.Jobs.Start(ctx); err != nil {
		return err
	}
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second,
		IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10, ErrorLog: slog.NewLogLogger(a.Log.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(web.DropStalled(listener)) }()
	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	a.Log.Info("stopping")
	for _, stop := range []func(context.Context) error{server.Shutdown, a.Jobs.Stop} {
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		if late := stop(grace); late != nil {
			a.Log.Warn("some work was cut short", "error", late.Error())
		}
		cancel()
	}
	return errors.Join(err, server.Close())
}
