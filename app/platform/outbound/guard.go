// Package outbound makes the HTTP clients for addresses that people configure:
// webhooks, identity providers and pass providers. Such an address must not
// become a way into the network that Laurel runs in.
package outbound

import (
	"errors"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// MaxURLLength bounds the addresses that CheckURL accepts.
const MaxURLLength = 2000

var (
	// ErrPrivate refuses an address that Guard.AllowPrivate would let through.
	ErrPrivate = errors.New("the address is private or loopback, which needs --allow-private-targets")
	// ErrReserved refuses an address that is never a target. Cloud metadata services are among them.
	ErrReserved = errors.New("the address is link-local, multicast or reserved")
)

// Guard decides which addresses may be called. The zero value allows public ones only.
type Guard struct {
	// AllowPrivate adds loopback and private networks.
	AllowPrivate bool
}

var (
	reserved = prefixes("0.0.0.0/8", "169.254.0.0/16", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24",
		"198.51.100.0/24", "203.0.113.0/24", "224.0.0.0/3", "2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20",
		// Metadata services that sit outside the link-local range.
		"100.100.100.200/32", "168.63.129.16/32", "fd00:ec2::/32")
	private    = prefixes("127.0.0.0/8", "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "100.64.0.0/10", "198.18.0.0/15", "::1/128", "fc00::/7")
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	nat64      = netip.MustParsePrefix("64:ff9b::/96")
)

func prefixes(texts ...string) []netip.Prefix {
	parsed := make([]netip.Prefix, len(texts))
	for i, text := range texts {
		parsed[i] = netip.MustParsePrefix(text)
	}
	return parsed
}

// CheckAddr returns nil, ErrPrivate or ErrReserved. An IPv4 address inside an IPv6 one is judged as itself.
func (g Guard) CheckAddr(addr netip.Addr) error {
	addr = addr.WithZone("").Unmap()
	if nat64.Contains(addr) {
		addr = netip.AddrFrom4([4]byte(addr.AsSlice()[12:]))
	}
	holds := func(p netip.Prefix) bool { return p.Contains(addr) }
	switch {
	case slices.ContainsFunc(reserved, holds):
		return ErrReserved
	case slices.ContainsFunc(private, holds):
		if g.AllowPrivate {
			return nil
		}
		return ErrPrivate
	case addr.Is4() || globalIPv6.Contains(addr):
		return nil
	}
	return ErrReserved
}

// CheckURL trims the address typed into a form's field, or returns a fault that blames the field.
// It looks nothing up: what a name resolves to can change, so the client checks that at each connection.
func (g Guard) CheckURL(field, raw string) (string, error) {
	raw = strings.TrimSpace(raw)
	parsed, err := url.Parse(raw)
	switch {
	case raw == "":
		return "", fault.Field(field, "Enter the URL.")
	case len(raw) > MaxURLLength:
		return "", fault.Field(field, "The URL must be %d characters or fewer.", MaxURLLength)
	case err != nil || !fault.IsText(raw) || strings.ContainsFunc(raw, unicode.IsSpace) ||
		parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "":
		return "", fault.Field(field, "Enter a URL in the form https://example.org/path.")
	case parsed.User != nil:
		return "", fault.Field(field, "Take the user name and password out of the URL.")
	}
	if port := parsed.Port(); port != "" {
		if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
			return "", fault.Field(field, "The URL's port must be between 1 and 65535.")
		}
	}
	switch g.checkHost(parsed.Hostname()) {
	case ErrPrivate:
		return "", fault.Field(field, "The URL points to a private or loopback address. Use a public one, or start Laurel with --allow-private-targets.")
	case ErrReserved:
		return "", fault.Field(field, "The URL points to a link-local, reserved or malformed address, which Laurel never calls.")
	}
	return raw, nil
}

func (g Guard) checkHost(host string) error {
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if addr, err := netip.ParseAddr(host); err == nil {
		return g.CheckAddr(addr)
	}
	last := host[strings.LastIndexByte(host, '.')+1:]
	if last == "localhost" {
		return g.CheckAddr(netip.IPv6Loopback())
	}
	// Some resolvers read 2130706433, 0x7f.1 and 127.1 as addresses.
	if strings.Trim(last, "0123456789") == "" || strings.HasPrefix(last, "0x") {
		return ErrReserved
	}
	return nil
}

// Refused reports whether err comes from the guard, so that trying again cannot help.
func Refused(err error) bool { return errors.Is(err, ErrPrivate) || errors.Is(err, ErrReserved) }
