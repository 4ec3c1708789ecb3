package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"syscall"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform"
)

func serveFlags() []cli.Flag {
	return []cli.Flag{
		withDefault(textFlag("listen", "the address and port to listen on"), defaultListen),
		textFlag("smtp-url", "the mail server, as smtp://user:password@host:587 (add ?tls=none for no TLS) or smtps://…; without it, mail is saved as files"),
		withDefault(textFlag("mail-from", "the address that mail comes from"), defaultFrom),
		&cli.FloatFlag{Name: "mail-rate", Usage: "the most bulk messages a second; 0 for no limit", Sources: env("mail-rate")},
		textFlag("metrics-listen", "an address of its own on which to serve Prometheus metrics at /metrics"),
		listFlag("trusted-proxies", "addresses or CIDR ranges whose X-Forwarded-For is believed"),
		boolFlag("allow-private-targets", "let webhooks and providers be on loopback or private addresses"),
		listFlag("font-dir", "folders of fonts for the scripts that certificates and cards have no embedded font for"),
		withDefault(textFlag("log-level", "debug, info, warn or error"), "info"),
		boolFlag("demo", "serve a sample organisation with one-click sign-in, on loopback only"),
	}
}

func newLogger(cmd *cli.Command, to io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(cmd.String("log-level"))) != nil {
		return nil, fmt.Errorf("--log-level must be debug, info, warn or error, not %q", cmd.String("log-level"))
	}
	return slog.New(slog.NewJSONHandler(to, &slog.HandlerOptions{Level: level})), nil
}

// listen takes the address that a flag names.
func listen(cmd *cli.Command, flag string) (net.Listener, error) {
	address := cmd.String(flag)
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, fmt.Errorf("--%s must be an address and a port, such as %s, not %q", flag, defaultListen, address)
	}
	listener, err := net.Listen("tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%s is already in use: stop what is listening there, or choose another port with --%s", address, flag)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", address, errors.Unwrap(err))
	}
	return listener, nil
}

// publicURL is the flag, or else the listen address with the port that was really given.
func publicURL(cmd *cli.Command, listener net.Listener) (platform.Site, error) {
	if url := cmd.String("public-url"); url != "" {
		return platform.ParseSite(url)
	}
	host, _, _ := net.SplitHostPort(cmd.String("listen"))
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return platform.ParseSite("http://" + net.JoinHostPort(host, port))
}

// fontFolders are the configured ones, and then the system's.
func fontFolders(cmd *cli.Command) ([]string, error) {
	folders := cmd.StringSlice("font-dir")
	for _, folder := range folders {
		if _, err := os.ReadDir(folder); err != nil {
			return nil, fmt.Errorf("--font-dir must be a folder that can be read: %w", err)
		}
	}
	return append(folders, pdf.SystemFolders()...), nil
}
