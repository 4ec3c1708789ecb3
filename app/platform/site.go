package platform

import (
	"fmt"
	"net/netip"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Site is the public URL: an origin, without a trailing slash. Every link and
// issuer id comes from it, never from a request's Host header.
type Site string

// ParseSite checks and normalises a public URL.
func ParseSite(text string) (Site, error) {
	u, err := url.Parse(strings.TrimSpace(text))
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" {
		return "", fmt.Errorf("the public URL %q must look like https://laurel.example.org", text)
	}
	if strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" || u.User != nil {
		return "", fmt.Errorf("the public URL must be only a scheme and a host, such as %s://%s", u.Scheme, u.Host)
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return Site(u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)), nil
}

// URL makes an absolute URL of a path that starts with a slash.
func (s Site) URL(path string) string { return string(s) + path }

// Link is the URL of a page that takes a token.
func (s Site) Link(path string, token secret.Token) string {
	return s.URL(path + "?t=" + url.QueryEscape(string(token)))
}

// Host is the host and any port.
func (s Site) Host() string {
	_, host, _ := strings.Cut(string(s), "://")
	return host
}

// Secure reports whether the site is served over https.
func (s Site) Secure() bool { return strings.HasPrefix(string(s), "https:") }

// Loopback reports whether only this computer can reach the site, and so no phone can.
func (s Site) Loopback() bool { return IsLoopback((&url.URL{Host: s.Host()}).Hostname()) }

// IsLoopback reports whether a host name or address, without a port, is this computer.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || (err == nil && ip.IsLoopback())
}
