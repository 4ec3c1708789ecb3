package passtest

import (
	"crypto/ecdsa"
	"crypto/x509"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/platform/clock"
)

// The account that the Google fake knows.
const (
	IssuerID       = "3388000000000000001"
	ServiceAccount = "wallet@sample.example.org"
)

// Google is the token service, the objects API and the root keys.
type Google struct {
	fake
	URLs     google.URLs
	Settings google.Settings

	clock   clock.Clock
	root    *ecdsa.PrivateKey
	classes map[string]GoogleClass
	objects map[string]GoogleObject
}

// GoogleClass is a class as Google keeps it.
type GoogleClass struct {
	ID                                     string
	MultipleDevicesAndHoldersAllowedStatus string
	CallbackOptions                        struct{ URL string }
}

// GoogleObject is a pass as Google keeps it. Its ids have the issuer's prefix.
type GoogleObject struct {
	ID, ClassID, HexBackgroundColor string
	State                           google.State
	CardTitle, Header, Subheader    struct {
		DefaultValue struct{ Language, Value string }
	}
	Barcode           struct{ Type, Value string }
	TextModulesData   []struct{ ID, Header, Body string }
	Logo              struct{ SourceURI struct{ URI string } }
	ValidTimeInterval struct{ End struct{ Date string } }
}

// NewGoogle starts the fake. Give it the clock of the code under test.
func NewGoogle(t testing.TB, now clock.Clock) *Google {
	g := &Google{clock: now, root: newECKey(), classes: map[string]GoogleClass{}, objects: map[string]GoogleObject{}}
	g.prepare(t)
	g.mux.HandleFunc("POST /token", g.token)
	g.mux.HandleFunc("GET /keys", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, object{"keys": []object{{"keyValue": publicDER(g.root), "protocolVersion": "ECv2SigningOnly"}}})
	})
	g.guarded("GET /v1/genericClass", func(w http.ResponseWriter, r *http.Request) {
		if g.permitted(w, r.FormValue("issuerId")+".") {
			reply(w, http.StatusOK, object{})
		}
	})
	g.guarded("POST /v1/genericClass", g.saveClass)
	g.guarded("PATCH /v1/genericClass/{id}", g.saveClass)
	g.guarded("POST /v1/genericObject", g.saveObject)
	g.guarded("PUT /v1/genericObject/{id}", g.saveObject)
	g.guarded("PATCH /v1/genericObject/{id}", g.saveObject)
	g.server.Start()
	base := g.server.URL
	g.URLs = google.URLs{Token: base + "/token", API: base + "/v1", Save: base + "/save", RootKeys: base + "/keys"}
	g.Settings = google.Settings{IssuerID: IssuerID, ServiceAccount: must(json.Marshal(object{
		"type": "service_account", "client_email": ServiceAccount, "private_key_id": "sample", "private_key": string(keyPEM(rsaKey())),
	}))}
	return g
}

func publicDER(key *ecdsa.PrivateKey) []byte { return must(x509.MarshalPKIXPublicKey(key.Public())) }

func readJWT(token string, into any) bool {
	signed, err := jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{jose.RS256})
	if err != nil {
		return false
	}
	payload, err := signed.Verify(rsaKey().Public())
	return err == nil && json.Unmarshal(payload, into) == nil
}

func (g *Google) token(w http.ResponseWriter, r *http.Request) {
	var claims struct {
		Iss, Aud, Scope string
		Iat, Exp        int64
	}
	switch now := g.clock.Now().Unix(); {
	case r.PostFormValue("grant_type") != "urn:ietf:params:oauth:grant-type:jwt-bearer":
		g.malformed(w, r, "wrong grant type")
	case !readJWT(r.PostFormValue("assertion"), &claims) || claims.Iss != ServiceAccount || claims.Iat > now || claims.Exp <= now:
		reply(w, http.StatusBadRequest, object{"error": "invalid_grant"})
	case claims.Aud != g.URLs.Token || claims.Exp-claims.Iat > 3600 || claims.Scope != "https://www.googleapis.com/auth/wallet_object.issuer":
		g.malformed(w, r, "wrong audience, lifetime or scope")
	default:
		g.giveToken(w)
	}
}

func googleError(w http.ResponseWriter, status int, name string) {
	reply(w, status, object{"error": object{"code": status, "status": name}})
}

func (g *Google) permitted(w http.ResponseWriter, id string) bool {
	ok := strings.HasPrefix(id, IssuerID+".")
	if !ok {
		googleError(w, http.StatusForbidden, "PERMISSION_DENIED")
	}
	return ok
}

// mayWrite lets POST create only, and the other methods change only.
func (g *Google) mayWrite(w http.ResponseWriter, r *http.Request, id string, exists bool) bool {
	switch creating := r.Method == http.MethodPost; {
	case !creating && id != r.PathValue("id"):
		g.malformed(w, r, "the id cannot be changed")
	case !g.permitted(w, id):
	case creating && exists:
		googleError(w, http.StatusConflict, "ALREADY_EXISTS")
	case !creating && !exists:
		googleError(w, http.StatusNotFound, "NOT_FOUND")
	default:
		return true
	}
	return false
}

func (g *Google) saveClass(w http.ResponseWriter, r *http.Request) {
	class := g.classes[r.PathValue("id")]
	if g.decode(w, r, "application/json", &class) && g.mayWrite(w, r, class.ID, g.classes[class.ID].ID != "") {
		g.classes[class.ID] = class
		reply(w, http.StatusOK, object{"id": class.ID})
	}
}

func (g *Google) saveObject(w http.ResponseWriter, r *http.Request) {
	var o GoogleObject
	if r.Method == http.MethodPatch {
		o = g.objects[r.PathValue("id")]
		o.ID = r.PathValue("id")
	}
	switch {
	case !g.decode(w, r, "application/json", &o) || !g.mayWrite(w, r, o.ID, g.objects[o.ID].ID != ""):
	case g.classes[o.ClassID].ID == "":
		googleError(w, http.StatusNotFound, "NOT_FOUND")
	case o.CardTitle.DefaultValue.Value == "" || o.Header.DefaultValue.Value == "" || o.Header.DefaultValue.Language == "":
		g.malformed(w, r, "cardTitle and header are required")
	case o.State != "ACTIVE" && o.State != "EXPIRED", o.Barcode.Value != "" && o.Barcode.Type != "QR_CODE":
		g.malformed(w, r, "unknown state or barcode type")
	default:
		g.objects[o.ID] = o
		reply(w, http.StatusOK, object{"id": o.ID})
	}
}

// Object returns a pass by its id, with or without the issuer's prefix. One never created is the zero value.
func (g *Google) Object(id string) GoogleObject {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.objects[withIssuer(id)]
}

// Class is like Object.
func (g *Google) Class(id string) GoogleClass {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.classes[withIssuer(id)]
}

func withIssuer(id string) string { return IssuerID + "." + strings.TrimPrefix(id, IssuerID+".") }
