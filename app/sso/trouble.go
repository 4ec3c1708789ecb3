package sso

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"syscall"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/outbound"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/text"
)

// statusError is an answer other than 200.
type statusError int

func (e statusError) Error() string { return fmt.Sprintf("the provider answered %d", int(e)) }

var errUnreadable = errors.New("the provider's answer cannot be read")

// trouble says why a call to a provider failed, so that an admin knows what to mend.
func trouble(err error) message.Message {
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return message.New("Its TLS certificate is not trusted: %.200s.", untrusted.Err.Error())
	}
	if status, ok := errors.AsType[statusError](err); ok {
		return message.New("It answered with the status %d.", int(status))
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return message.New("Its name was not found.")
	}
	if slow, ok := errors.AsType[net.Error](err); ok && slow.Timeout() {
		return message.New("It did not answer in time.")
	}
	switch {
	case outbound.Refused(err):
		return message.New("Its address is private or reserved. A private one needs --allow-private-targets.")
	case errors.Is(err, syscall.ECONNREFUSED):
		return message.New("It refused the connection.")
	case strings.Contains(err.Error(), "tls: "), strings.Contains(err.Error(), "HTTP response to HTTPS"): // neither has an exported type
		return message.New("The TLS handshake with it failed.")
	}
	if _, ok := errors.AsType[*url.Error](err); ok {
		return message.New("It could not be reached.")
	}
	return message.New("Its answer could not be read.")
}

// Refusal is a provider's own OAuth error.
type Refusal struct{ Code, Description string }

// words quotes it, without any of the secrets that it may repeat.
func (r Refusal) words(secrets ...string) string {
	said := r.Code
	if r.Description != "" {
		said += ": " + r.Description
	}
	for _, hidden := range secrets {
		if hidden != "" {
			said = strings.NewReplacer(hidden, secret.Redacted, url.QueryEscape(hidden), secret.Redacted).Replace(said)
		}
	}
	return text.Shorten(strings.Join(strings.Fields(secret.Redact(said)), " "), 300)
}

// Refused names the error with which a provider sent someone back.
func (s *Service) Refused(p Provider, r Refusal) error {
	return s.refuse(p, fault.Invalid("%s did not sign you in. It said: “%s”", p.Name, r.words()))
}

// refuse also logs the refusal, since it is usually an admin who has to mend its cause.
func (s *Service) refuse(p Provider, refusal *fault.Error) error {
	s.Log.Warn("single sign-on failed", "organisation", p.Org, "reason", refusal.Error())
	return refusal
}

// failed refuses a sign-in that the provider could not confirm.
func (s *Service) failed(p Provider, why message.Message) error {
	return s.refuse(p, fault.New(fault.KindInvalid, message.Join(
		message.New("%s could not confirm who you are.", p.Name), why, message.New("Try again, or ask an admin to check the single sign-on settings."))))
}
