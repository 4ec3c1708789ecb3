// Package factortest has an authenticator app and a passkey in software, for tests of Laurel's own rules.
// The browser tests use Chromium's virtual authenticator.
package factortest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"net/url"
	"slices"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/pquerna/otp/totp"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// App is an authenticator app that has been given a key.
type App struct {
	World *apptest.World
	Key   string
	Codes []factor.RecoveryCode // if it was its person's first factor
}

// AddApp gives someone an authenticator.
func AddApp(w *apptest.World, who account.Actor) App {
	w.T.Helper()
	setup := apptest.Must(w.Factors.BeginAuthenticator(who, ""))(w.T)
	app := App{World: w, Key: setup.Key}
	app.Codes = apptest.Must(w.Factors.AddAuthenticator(w.Ctx, who, setup.Ticket, app.Code()))(w.T)
	return app
}

// Code is what the app shows now.
func (a App) Code() string { return apptest.Must(totp.GenerateCode(a.Key, a.World.Now()))(a.World.T) }

// NextCode waits until the app shows another.
func (a App) NextCode() string {
	a.World.Time.Advance(30 * time.Second)
	return a.Code()
}

// Device holds one passkey.
type Device struct {
	world *apptest.World
	key   *ecdsa.PrivateKey
	id    []byte
	owner []byte

	Origin  string // the site that the browser says it is at
	Flags   protocol.AuthenticatorFlags
	Counter uint32 // zero for a device that keeps none
}

// NewDevice has a screen lock, and no passkey yet.
func NewDevice(w *apptest.World) *Device {
	return &Device{
		world: w, key: apptest.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(w.T), id: secret.Random(16),
		Origin: string(w.Site), Flags: protocol.FlagUserPresent | protocol.FlagUserVerified,
	}
}

// AddPasskey gives someone a passkey on a new device.
func AddPasskey(w *apptest.World, who account.Actor) *Device {
	w.T.Helper()
	d := NewDevice(w)
	apptest.Must(w.Factors.AddPasskey(w.Ctx, who, "Sample phone", d.Make(who)))(w.T)
	return d
}

// Make answers a prompt to make a passkey for someone.
func (d *Device) Make(who account.Actor) factor.Answer {
	t := d.world.T
	prompt := apptest.Must(d.world.Factors.BeginPasskey(d.world.Ctx, who))(t)
	d.owner = []byte(who.Person)
	point := apptest.Must(d.key.PublicKey.Bytes())(t)
	coseKey := apptest.Must(webauthncbor.Marshal(map[int]any{1: 2, 3: -7, -1: 1, -2: point[1:33], -3: point[33:]}))(t)
	noMaker := make([]byte, 16)
	data := slices.Concat(d.data(d.Flags|protocol.FlagAttestedCredentialData), noMaker, []byte{0, byte(len(d.id))}, d.id, coseKey)
	return d.answer(prompt.Ticket, map[string]protocol.URLEncodedBase64{
		"clientDataJSON":    d.client(protocol.CreateCeremony, prompt.Options.Challenge),
		"attestationObject": apptest.Must(webauthncbor.Marshal(map[string]any{"fmt": "none", "attStmt": map[string]any{}, "authData": data}))(t),
	})
}

// Use answers a new challenge.
func (d *Device) Use() factor.Answer {
	prompt := apptest.Must(d.world.Factors.Challenge())(d.world.T)
	client, data := d.client(protocol.AssertCeremony, prompt.Options.Challenge), d.data(d.Flags)
	clientHash := sha256.Sum256(client)
	signed := sha256.Sum256(slices.Concat(data, clientHash[:]))
	return d.answer(prompt.Ticket, map[string]protocol.URLEncodedBase64{
		"clientDataJSON": client, "authenticatorData": data, "userHandle": d.owner,
		"signature": apptest.Must(ecdsa.SignASN1(rand.Reader, d.key, signed[:]))(d.world.T),
	})
}

func (d *Device) client(ceremony protocol.CeremonyType, challenge protocol.URLEncodedBase64) []byte {
	return apptest.Must(json.Marshal(protocol.CollectedClientData{Type: ceremony, Challenge: challenge.String(), Origin: d.Origin}))(d.world.T)
}

func (d *Device) data(flags protocol.AuthenticatorFlags) []byte {
	site := sha256.Sum256([]byte(apptest.Must(url.Parse(string(d.world.Site)))(d.world.T).Hostname()))
	return binary.BigEndian.AppendUint32(append(site[:], byte(flags)), d.Counter)
}

func (d *Device) answer(ticket factor.Ticket, response map[string]protocol.URLEncodedBase64) factor.Answer {
	id := base64.RawURLEncoding.EncodeToString(d.id)
	credential := apptest.Must(json.Marshal(map[string]any{"id": id, "rawId": id, "type": "public-key", "response": response}))(d.world.T)
	return factor.Answer{Ticket: ticket, Credential: string(credential)}
}
