package browser

import "github.com/chromedp/cdproto/webauthn"

// Authenticator is one of Chromium's virtual devices for passkeys. It answers every prompt by itself.
type Authenticator struct {
	page *Page
	id   webauthn.AuthenticatorID
}

// AddAuthenticator gives the page a device with a screen lock.
func (p *Page) AddAuthenticator() Authenticator {
	p.t.Helper()
	call(p, webauthn.Enable, webauthn.EnableParams{EnableUI: new(false)})
	added := call(p, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{Options: &webauthn.VirtualAuthenticatorOptions{
		Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
		HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
	}})
	return Authenticator{page: p, id: added.AuthenticatorID}
}

// Unlocks sets whether the face, finger or PIN is accepted.
func (a Authenticator) Unlocks(accepted bool) {
	a.page.t.Helper()
	call(a.page, webauthn.SetUserVerified, webauthn.SetUserVerifiedParams{AuthenticatorID: a.id, IsUserVerified: accepted})
}
