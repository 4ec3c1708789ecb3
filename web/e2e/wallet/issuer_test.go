package wallet_test

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

const (
	credentialType = "First aid"
	statusIndex    = 4711
	pin            = "4321"
	preAuthorized  = "urn:ietf:params:oauth:grant-type:pre-authorized_code"
)

var formats = []format.Format{format.SDJWT, format.JWTVC, format.LDPVC}

// awkwardClaims has each kind of value, and names that collide with something in JSON-LD.
var awkwardClaims = map[string]json.RawMessage{
	"name":          []byte(`"Zoë \"Z\" <Example>\t\n\u0001\u007f\u2028😀"`),
	"level":         []byte(`2`),
	"score":         []byte(`97.25`),
	"tiny":          []byte(`1e-7`),
	"passed":        []byte(`false`),
	"nothing":       []byte(`null`),
	"none":          []byte(`[]`),
	"date of birth": []byte(`"1990-02-28"`),
	"modules":       []byte(`["b","a","a",[1,null]]`),
	"address":       []byte(`{"town":"Århus\u007f","id":"x","@context":"https://example.org/never","é":{}}`),
	"issuer":        []byte(`"Example College"`),
	"created":       []byte(`"yesterday"`),
	"did":           []byte(`"no"`),
	"urn":           []byte(`"no"`),
	"http":          []byte(`"no"`),
}

type object = map[string]any

// issuer is the least of an OpenID4VCI issuer that will carry package format's
// output to the wallet.
type issuer struct {
	*httptest.Server
	mux      *http.ServeMux
	did      string
	p256, ed jws.Signer
	format   format.Format
	version  string
	revoked  atomic.Bool
	notified atomic.Value
}

func newIssuer(t *testing.T, f format.Format, version string) *issuer {
	wallet.Require(t)
	s := &issuer{mux: http.NewServeMux(), format: f, version: version}
	s.Server = httptest.NewServer(s.mux)
	t.Cleanup(s.Close)

	var err error
	s.did, err = did.Web(s.URL, "o", "sample")
	require.NoError(t, err)
	p256, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	s.p256, s.ed = jws.Signer{KeyID: s.did + "#p256", Key: p256}, jws.Signer{KeyID: s.did + "#ed", Key: newEd25519(t)}
	document := did.NewDocument(s.did)
	require.NoError(t, document.Add(s.p256.KeyID, s.p256.Key.Public()))
	require.NoError(t, document.Add(s.ed.KeyID, s.ed.Key.Public()))

	s.serve("/o/sample/did.json", document)
	s.serve(receipt.ContextPath, json.RawMessage(receipt.Context))
	s.serve("/.well-known/openid-credential-issuer", s.metadata())
	s.serve("/.well-known/oauth-authorization-server", object{
		"issuer": s.URL, "token_endpoint": s.URL + "/token", "pre-authorized_grant_anonymous_access_supported": true,
		"grant_types_supported": []string{preAuthorized},
	})
	s.serve("/nonce", object{"c_nonce": "nonce"})
	s.mux.HandleFunc("/token", s.token)
	s.mux.HandleFunc("/credential", s.credential)
	s.mux.HandleFunc("/status", s.status)
	s.mux.HandleFunc("/notification", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		s.notified.Store(string(body))
		w.WriteHeader(http.StatusNoContent)
	})
	return s
}

func newEd25519(t *testing.T) ed25519.PrivateKey {
	_, key, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	return key
}

func (s *issuer) keys() jws.KeyFunc { return jws.KeysOf(s.p256, s.ed) }

func (s *issuer) entry() statusbits.Entry {
	return statusbits.Entry{URI: s.URL + "/status", Index: statusIndex}
}

func (s *issuer) serve(path string, body any) {
	s.mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { reply(w, http.StatusOK, body) })
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func (s *issuer) typ() sdjwt.Typ {
	if s.version == "draft13" {
		return sdjwt.Draft13
	}
	return sdjwt.Current
}

func (s *issuer) metadata() object {
	metadata := object{"credential_issuer": s.URL, "credential_endpoint": s.URL + "/credential", "notification_endpoint": s.URL + "/notification"}
	if s.version == "draft11" {
		metadata["credentials_supported"] = []object{{
			"id": "sample", "format": s.format, "types": vc.Types(credentialType), "@context": []string{vc.ContextV2},
		}}
		return metadata
	}
	configuration := object{"format": s.typ(), "vct": credentialType}
	if s.format != format.SDJWT {
		configuration = object{
			"format":                s.format,
			"credential_definition": object{"type": vc.Types(credentialType), "@context": []string{vc.ContextV2}},
		}
	}
	if s.version == "1.0" {
		configuration["credential_metadata"], metadata["nonce_endpoint"] = object{}, s.URL+"/nonce"
	}
	metadata["credential_configurations_supported"] = object{"sample": configuration}
	return metadata
}

func (s *issuer) offerURI() string {
	grant := object{"pre-authorized_code": "code"}
	offer := object{"credential_issuer": s.URL, "grants": object{preAuthorized: grant}}
	if s.version == "draft11" {
		offer["credentials"], grant["user_pin_required"] = []string{"sample"}, true
	} else {
		offer["credential_configuration_ids"], grant["tx_code"] = []string{"sample"}, object{}
	}
	encoded, _ := json.Marshal(offer)
	return "openid-credential-offer://?credential_offer=" + url.QueryEscape(string(encoded))
}

func (s *issuer) token(w http.ResponseWriter, r *http.Request) {
	field := "tx_code"
	if s.version == "draft11" {
		field = "user_pin"
	}
	if r.FormValue(field) != pin {
		reply(w, http.StatusBadRequest, object{"error": "invalid_grant"})
		return
	}
	reply(w, http.StatusOK, object{"access_token": "token", "token_type": "Bearer", "c_nonce": "nonce"})
}

func (s *issuer) credential(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Proof  struct{ JWT string }
		Proofs struct{ JWT [1]string }
	}
	_ = json.NewDecoder(r.Body).Decode(&request) // Then there is no proof.
	proof, err := keyproof.Verify(request.Proof.JWT+request.Proofs.JWT[0], s.URL, time.Now())
	var credential any
	if err == nil {
		credential, err = s.issue(proof)
	}
	switch {
	case err != nil || proof.Nonce != "nonce":
		reply(w, http.StatusBadRequest, object{"error": "invalid_proof", "error_description": fmt.Sprint(err)})
	case s.version == "1.0":
		reply(w, http.StatusOK, object{"credentials": []object{{"credential": credential}}, "notification_id": "n"})
	default:
		reply(w, http.StatusOK, object{"format": s.format, "credential": credential})
	}
}

func (s *issuer) issue(proof keyproof.Proof) (any, error) {
	now := time.Now()
	expires := now.Add(time.Hour)
	c := vc.Credential{
		ID: "urn:uuid:6f1c1a9e-3f55-4d0b-9d43-0c1f5a3a7b10", Issuer: s.did, Type: credentialType, Subject: proof.DID,
		Claims: awkwardClaims, IssuedAt: now, ExpiresAt: expires, Status: s.entry(),
	}
	switch s.format {
	case format.JWTVC:
		return vc.IssueJWT(s.p256, c)
	case format.LDPVC:
		return vc.IssueLDP(s.ed, c)
	case format.SDJWT:
		return sdjwt.Issue(s.p256, s.typ(), sdjwt.Credential{
			Issuer: s.did, Type: credentialType, Holder: proof.JWK, Claims: awkwardClaims, IssuedAt: now, ExpiresAt: expires, Status: s.entry(),
		})
	}
	return nil, fmt.Errorf("this issuer cannot sign %s", s.format)
}

func (s *issuer) status(w http.ResponseWriter, _ *http.Request) {
	// The neighbours are revoked, so a list read from the wrong end of a byte shows.
	list := statusbits.Snapshot{
		Issuer: s.did, URI: s.entry().URI, Size: statusbits.MinSize, IssuedAt: time.Now(), TTL: time.Minute,
		Revoked: []int{statusIndex ^ 7, statusIndex - 1, statusIndex + 1},
	}
	if s.revoked.Load() {
		list.Revoked = append(list.Revoked, statusIndex)
	}
	var body, mediaType string
	var err error
	switch s.format {
	case format.SDJWT:
		mediaType = statusbits.TokenMediaType
		body, err = statusbits.SignToken(s.p256, list)
	case format.JWTVC:
		mediaType = vc.JWTMediaType
		body, err = vc.StatusListJWT(s.p256, list)
	case format.LDPVC:
		var raw []byte
		raw, err = vc.StatusListLDP(s.ed, list)
		body, mediaType = string(raw), vc.LDPMediaType
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", mediaType)
	_, _ = io.WriteString(w, body)
}

func (s *issuer) claim(t *testing.T, options wallet.Options) wallet.Result {
	t.Helper()
	options.TxCode = pin
	result, err := wallet.Claim(t, s.offerURI(), options)
	require.NoError(t, err)
	return result
}
