package mail

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
)

type encryption string

const (
	implicitTLS encryption = "implicit"
	startTLS    encryption = "starttls"
	noTLS       encryption = "none"
)

var defaultPorts = map[encryption]string{implicitTLS: "465", startTLS: "587", noTLS: "25"}

// relay is the SMTP server that takes our mail.
type relay struct {
	host, address  string
	encryption     encryption
	user, password string
}

// parseRelay never quotes the URL, which may hold a password.
func parseRelay(text string) (relay, error) {
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || (u.Scheme != "smtp" && u.Scheme != "smtps") || len(u.Path) > 1 || u.Fragment != "" {
		return relay{}, errors.New("the SMTP URL is malformed: write it as smtp://user:password@host:587 or smtps://host:465, with the password percent-encoded")
	}
	r := relay{host: u.Hostname(), user: u.User.Username()}
	r.password, _ = u.User.Password()
	switch {
	case u.Scheme == "smtps" && u.RawQuery == "":
		r.encryption = implicitTLS
	case u.Scheme == "smtps":
		return relay{}, errors.New("an smtps:// URL always uses TLS and takes no options")
	case u.RawQuery == "" || u.RawQuery == "tls=starttls":
		r.encryption = startTLS
	case u.RawQuery == "tls=none":
		r.encryption = noTLS
	default:
		return relay{}, errors.New("the SMTP URL takes only the option tls=starttls or tls=none")
	}
	port := cmp.Or(u.Port(), defaultPorts[r.encryption])
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
		return relay{}, fmt.Errorf("the port in the SMTP URL must be from 1 to %d", 1<<16-1)
	}
	r.address = net.JoinHostPort(r.host, port)
	return r, nil
}
