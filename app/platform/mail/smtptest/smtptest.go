// Package smtptest runs a real SMTP server on loopback, for tests.
package smtptest

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"io"
	"log"
	"net"
	"net/url"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/mail"
)

// Encryption is what the server demands of its clients.
type Encryption int

const (
	None Encryption = iota
	StartTLS
	ImplicitTLS
)

// Options describe a server. The zero value takes anything from anyone, unencrypted.
type Options struct {
	Encryption     Encryption
	User, Password string
	// OnMessage, if set, runs before each message is accepted, and may block.
	OnMessage func(to string)
}

// Message is what the server accepted, with the addresses of its envelope.
type Message struct {
	From, To  string
	Data      []byte
	Encrypted bool
}

// Read decodes the message.
func (m Message) Read(t testing.TB) mail.Stored {
	t.Helper()
	stored, err := mail.Parse(bytes.NewReader(m.Data))
	require.NoError(t, err)
	return stored
}

// Server keeps what it receives.
type Server struct {
	options  Options
	tls      *tls.Config
	roots    *x509.CertPool
	listener net.Listener

	mu          sync.Mutex
	down        bool
	conns       []net.Conn
	connections int
	refusals    map[string]*smtp.SMTPError
	messages    []Message
	arrived     chan struct{}
}

// Start runs a server until the test ends.
func Start(t testing.TB, options Options) *Server {
	t.Helper()
	s := &Server{options: options, refusals: map[string]*smtp.SMTPError{}, arrived: make(chan struct{})}
	var err error
	s.listener, err = net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{server: s, conn: conn}, nil
	}))
	server.Domain, server.AllowInsecureAuth, server.EnableSMTPUTF8 = "localhost", options.Encryption == None, true
	server.ErrorLog = log.New(io.Discard, "", 0)
	var listener net.Listener = gate{s.listener, s}
	if options.Encryption != None {
		s.tls, s.roots = selfSigned(t)
		server.TLSConfig = s.tls
	}
	if options.Encryption == ImplicitTLS {
		listener = tls.NewListener(listener, s.tls)
	}
	go func() { _ = server.Serve(listener) }() // it ends when the listener is closed
	t.Cleanup(func() {
		s.listener.Close()
		s.Down()
	})
	return s
}

// URL is the server's address as --smtp-url takes it.
func (s *Server) URL() string {
	u := url.URL{Scheme: "smtp", Host: s.listener.Addr().String()}
	switch s.options.Encryption {
	case None:
		u.RawQuery = "tls=none"
	case ImplicitTLS:
		u.Scheme = "smtps"
	case StartTLS: // the default of smtp://
	}
	if s.options.User != "" {
		u.User = url.UserPassword(s.options.User, s.options.Password)
	}
	return u.String()
}

// Config points an outbox at the server, trusting its certificate.
func (s *Server) Config() mail.Config {
	return mail.Config{SMTPURL: s.URL(), From: "Laurel <laurel@example.org>", RootCAs: s.roots}
}

// Refuse answers every later attempt at a recipient with code and text.
func (s *Server) Refuse(to string, code int, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusals[to] = &smtp.SMTPError{Code: code, EnhancedCode: smtp.NoEnhancedCode, Message: text}
}

// Accept undoes Refuse.
func (s *Server) Accept(to string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.refusals, to)
}

// Down cuts every connection, and each new one until Up. The port stays ours, so no other test can take it.
func (s *Server) Down() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, conn := range s.conns {
		conn.Close()
	}
	s.down, s.conns = true, nil
}

// Up ends an outage.
func (s *Server) Up() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down = false
}

// Connections counts the connections made so far, during outages too.
func (s *Server) Connections() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.connections
}

// Messages returns what has been accepted, oldest first.
func (s *Server) Messages() []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.messages)
}

// Wait returns Messages once there are at least count, and fails the test after a minute without a new one.
func (s *Server) Wait(t testing.TB, count int) []Message {
	t.Helper()
	for {
		s.mu.Lock()
		have, arrived := len(s.messages), s.arrived
		s.mu.Unlock()
		if have >= count {
			return s.Messages()
		}
		select {
		case <-arrived:
		case <-time.After(time.Minute):
			t.Fatalf("the mail server has %d of %d messages", have, count)
		}
	}
}

// gate applies outages to new connections.
type gate struct {
	net.Listener
	server *Server
}

func (g gate) Accept() (net.Conn, error) {
	for {
		conn, err := g.Listener.Accept()
		if err != nil {
			return conn, err
		}
		if g.server.admit(conn) {
			return conn, nil
		}
		conn.Close()
	}
}

func (s *Server) admit(conn net.Conn) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.connections++
	s.conns = append(s.conns, conn)
	return !s.down
}
