package mail

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/textproto"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/wneessen/go-mail/smtp"
)

const (
	connectTimeout = 10 * time.Second
	sendTimeout    = 25 * time.Second
	// cancelGrace lets a message in mid-flight finish at shutdown, rather than be sent twice.
	cancelGrace = 2 * time.Second
	idleTimeout = 20 * time.Second
)

// smtpPool reuses connections. It never makes a sender wait for one: the job queues bound their number.
type smtpPool struct {
	relay
	tls  *tls.Config
	from string

	mu   sync.Mutex
	idle []*session
}

type session struct {
	*smtp.Client
	conn   net.Conn
	expiry *time.Timer
}

func newSMTP(url string, roots *x509.CertPool, from string) (*smtpPool, error) {
	r, err := parseRelay(url)
	if err != nil {
		return nil, err
	}
	return &smtpPool{relay: r, from: from, tls: &tls.Config{ServerName: r.host, RootCAs: roots}}, nil
}

func (p *smtpPool) send(ctx context.Context, e envelope) error {
	s := p.take()
	// The server may have closed an idle connection, or limit the messages on one.
	if s == nil || s.begin(p.from, e.to) != nil {
		var err error
		s, err = p.dial(ctx)
		if err != nil {
			return fmt.Errorf("cannot use the mail server at %s: %w", p.address, err)
		}
		if err := s.begin(p.from, e.to); err != nil {
			return fmt.Errorf("the mail server did not accept the sender: %w", err)
		}
	}
	stopWatching := context.AfterFunc(ctx, func() { s.conn.SetDeadline(time.Now().Add(cancelGrace)) })
	defer stopWatching()
	err := s.transfer(e)
	reusable := err == nil
	if isRefusal(err) {
		reusable = s.Reset() == nil
	}
	if reusable {
		p.put(s)
	} else {
		s.conn.Close()
	}
	return err
}

// begin opens a mail transaction, or else closes the connection.
func (s *session) begin(from, to string) error {
	s.conn.SetDeadline(time.Now().Add(connectTimeout))
	// Asking for SMTPUTF8 without need makes relays bounce mail for servers that lack it.
	s.SkipSMTPUTF8(isASCII(from) && isASCII(to))
	if err := s.Mail("<" + from + ">"); err != nil {
		s.conn.Close()
		return err
	}
	return s.conn.SetDeadline(time.Now().Add(sendTimeout))
}

func (s *session) transfer(e envelope) error {
	if err := s.Rcpt("<" + e.to + ">"); err != nil {
		return classify(err, true)
	}
	body, err := s.Data()
	if err != nil {
		return classify(err, false)
	}
	if _, err := body.Write(e.data); err != nil {
		return classify(err, false)
	}
	if err := body.Close(); err != nil {
		return classify(err, false)
	}
	return nil
}

func classify(err error, atRecipient bool) error {
	const closing, signInFirst = 421, 530
	reply, ok := errors.AsType[*textproto.Error](err)
	if !ok {
		return fmt.Errorf("lost the connection to the mail server: %w", err)
	}
	reason := fmt.Sprintf("%d %s", reply.Code, reply.Msg)
	if reply.Code == closing || reply.Code == signInFirst {
		return errors.New(reason) // no fault of this message
	}
	final := reply.Code >= 500
	return &refusal{reason: reason, final: final, recipientInvalid: final && atRecipient && blamesAddress(reply)}
}

// blamesAddress tells "no such mailbox" from a full one or a matter of policy, by RFC 3463's code if there is one.
func blamesAddress(reply *textproto.Error) bool {
	status, _, _ := strings.Cut(reply.Msg, " ")
	if strings.HasPrefix(status, "5.") && status != "5.0.0" {
		aboutSender := status == "5.1.7" || status == "5.1.8"
		return strings.HasPrefix(status, "5.1.") && !aboutSender || status == "5.2.1"
	}
	return slices.Contains([]int{501, 550, 551, 553}, reply.Code)
}

func (p *smtpPool) take() *session {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	s := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	s.expiry.Stop()
	return s
}

func (p *smtpPool) put(s *session) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, s)
	s.expiry = time.AfterFunc(idleTimeout, func() {
		if p.remove(s) {
			s.quit()
		}
	})
}

func (p *smtpPool) remove(s *session) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := len(p.idle)
	p.idle = slices.DeleteFunc(p.idle, func(other *session) bool { return other == s })
	return len(p.idle) < before
}

func (p *smtpPool) close() {
	var quitting sync.WaitGroup
	for s := p.take(); s != nil; s = p.take() {
		quitting.Go(s.quit)
	}
	quitting.Wait()
}

// quit is a courtesy, and its failure says nothing about mail already accepted.
func (s *session) quit() {
	s.conn.SetDeadline(time.Now().Add(time.Second))
	_ = s.Quit()
	s.conn.Close()
}
