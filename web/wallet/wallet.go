package wallet

import (
	"cmp"
	"net/http"
	"sync"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/web/route"
)

type handlers struct {
	*app.App
	slugs sync.Map // those known to exist; organisations are never deleted or renamed
}

// edition serves one version of the protocol.
type edition struct {
	*handlers
	version issuance.Version
}

// Table returns the routes. All are public, and open to wallets that run in a browser.
func Table(a *app.App) route.Table {
	h := &handlers{App: a}
	routes := []route.Route{
		route.Get("/o/:slug/did.json", route.Public, h.didDocument),
		route.Get("/o/:slug/status/:list_id", route.Public, h.statusList),
		route.Get("/o/:slug/types/:value", route.Public, h.typeMetadata),
	}
	for _, version := range issuance.Versions {
		e, base := edition{h, version}, "/o/:slug"+version.Suffix()
		for name, handle := range map[string]route.Handler{
			"openid-credential-issuer":   e.issuerMetadata,
			"oauth-authorization-server": e.authorisationMetadata,
		} {
			routes = append(routes,
				route.Get("/.well-known/"+name+base, route.Public, handle),
				route.Get(base+"/.well-known/"+name, route.Public, handle))
		}
		routes = append(routes,
			route.Get(base+"/offers/:attempt", route.Public, e.offer),
			route.Post(base+"/token", route.Public, e.token),
			route.Post(base+"/credential", route.Public, e.credential),
			route.Post(base+"/notification", route.Public, e.notification))
		if version == issuance.Final {
			routes = append(routes, route.Post(base+"/nonce", route.Public, e.nonce))
		}
	}
	for i := range routes {
		routes[i] = routes[i].AnyOrigin()
	}
	return route.Table{Name: "wallet", Prefixes: []string{"/o/"}, Refuse: refuse, Routes: routes}
}

func (e edition) issuer(c *route.Call) issuance.Issuer {
	return issuance.Issuer{Slug: c.Param("slug"), Version: e.version}
}

// oauthError is the error body of OAuth 2.0. The older drafts send a fresh nonce with invalid_proof.
type oauthError struct {
	Error       fault.Code `json:"error"`
	Description string     `json:"error_description"`
	legacyNonce
}

func refuse(c *route.Call, r route.Refusal) { writeError(c, r, legacyNonce{}) }

func writeError(c *route.Call, r route.Refusal, nonce legacyNonce) {
	code := issuance.InvalidRequest
	switch {
	case r.Status == http.StatusUnauthorized:
		c.Header("WWW-Authenticate", `Bearer error="invalid_token"`)
	case r.Status == http.StatusNotFound:
		code = "not_found"
	case r.Status == http.StatusTooManyRequests:
		code = "slow_down"
	case r.Status == http.StatusServiceUnavailable:
		code = "temporarily_unavailable"
	case r.Status == http.StatusInternalServerError:
		code = "server_error"
	}
	_ = c.WriteJSON(r.Status, oauthError{cmp.Or(r.Code, code), ascii(r.Message.String()), nonce}) // strings always encode
}

// ascii keeps to the characters that RFC 6749 allows in error_description.
func ascii(text string) string {
	runes := []rune(text)
	for i, r := range runes {
		if r == '"' {
			runes[i] = '\''
		} else if r < ' ' || r > '~' || r == '\\' {
			runes[i] = '?'
		}
	}
	return string(runes)
}
