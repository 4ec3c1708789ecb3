package webhook

import (
	"crypto/tls"
	"errors"
	"net"
	"strings"
	"syscall"

	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// Problem is the stored reason why a call did not deliver: a code below, or a status line such as "502 Bad Gateway".
// Rows from earlier releases hold an English sentence.
type Problem string

const (
	privateAddress    Problem = "webhook.private_address"
	reservedAddress   Problem = "webhook.reserved_address"
	unknownHost       Problem = "webhook.unknown_host"
	badCertificate    Problem = "webhook.bad_certificate"
	connectionRefused Problem = "webhook.connection_refused"
	timedOut          Problem = "webhook.timeout"
	connectionFailed  Problem = "webhook.connection_failed"
	endpointPaused    Problem = "webhook.paused"
	endpointDeleted   Problem = "webhook.deleted"

	redirected = "webhook.redirect:" // followed by the status line
)

// Message puts the problem into words. Text that is not a code is given as it is.
func (p Problem) Message() message.Message {
	switch p {
	case privateAddress:
		return message.New("Not sent: %s.", outbound.ErrPrivate)
	case reservedAddress:
		return message.New("Not sent: %s.", outbound.ErrReserved)
	case unknownHost:
		return message.New("The host name could not be looked up.")
	case badCertificate:
		return message.New("The TLS certificate is not trusted, has expired or is for another name.")
	case connectionRefused:
		return message.New("The connection was refused.")
	case timedOut:
		seconds := int(outbound.DefaultTimeout.Seconds())
		return message.Plural(seconds, "No answer came within %d second.", "No answer came within %d seconds.")
	case connectionFailed:
		return message.New("The connection failed before an answer came.")
	case endpointPaused:
		return message.New("The webhook is paused.")
	case endpointDeleted:
		return message.New("The webhook was deleted.")
	}
	if line, found := strings.CutPrefix(string(p), redirected); found {
		return message.New("%s (redirects are not followed)", line)
	}
	return message.Verbatim(string(p))
}

// problemOf never quotes the error, which has the whole address in it.
func problemOf(err error) Problem {
	_, dns := errors.AsType[*net.DNSError](err)
	_, certificate := errors.AsType[*tls.CertificateVerificationError](err)
	network, isNetwork := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, outbound.ErrPrivate):
		return privateAddress
	case errors.Is(err, outbound.ErrReserved):
		return reservedAddress
	case dns:
		return unknownHost
	case certificate:
		return badCertificate
	case errors.Is(err, syscall.ECONNREFUSED):
		return connectionRefused
	case isNetwork && network.Timeout():
		return timedOut
	}
	return connectionFailed
}
