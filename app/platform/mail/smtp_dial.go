package mail

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/wneessen/go-mail/smtp"
)

func (p *smtpPool) dial(ctx context.Context) (*session, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", p.address)
	if err != nil {
		return nil, err
	}
	keep := context.AfterFunc(ctx, func() { conn.Close() })
	client, err := p.greet(conn)
	if !keep() {
		return nil, errors.New("it did not answer in time")
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &session{Client: client, conn: conn}, nil
}

func (p *smtpPool) greet(conn net.Conn) (*smtp.Client, error) {
	if p.encryption == implicitTLS {
		conn = tls.Client(conn, p.tls)
	}
	client, err := smtp.NewClient(conn, p.host)
	if err != nil {
		return nil, err
	}
	if err := client.Hello(domainOf(p.from)); err != nil {
		return nil, err
	}
	if p.encryption == startTLS {
		if offered, _ := client.Extension("STARTTLS"); !offered {
			return nil, errors.New("it does not offer STARTTLS; add ?tls=none to the SMTP URL to send unencrypted")
		}
		if err := client.StartTLS(p.tls); err != nil {
			return nil, err
		}
	}
	if p.user != "" {
		if err := p.signIn(client); err != nil {
			return nil, fmt.Errorf("signing in failed: %w", err)
		}
	}
	return client, nil
}

func (p *smtpPool) signIn(client *smtp.Client) error {
	_, list := client.Extension("AUTH")
	offered := strings.Fields(strings.ToUpper(list))
	unencrypted := p.encryption == noTLS // only ever by the operator's choice
	switch {
	case slices.Contains(offered, "PLAIN"):
		return client.Auth(smtp.PlainAuth("", p.user, p.password, p.host, unencrypted))
	case slices.Contains(offered, "LOGIN"):
		return client.Auth(smtp.LoginAuth(p.user, p.password, p.host, unencrypted))
	case slices.Contains(offered, "SCRAM-SHA-256"):
		return client.Auth(smtp.ScramSHA256Auth(p.user, p.password))
	case slices.Contains(offered, "CRAM-MD5"):
		return client.Auth(smtp.CRAMMD5Auth(p.user, p.password))
	}
	return errors.New("the server offers none of PLAIN, LOGIN, SCRAM-SHA-256 and CRAM-MD5")
}
