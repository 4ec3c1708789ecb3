package passtest

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/pass/google"
)

// OpenLink checks a save link as Google would, and returns the pass that it adds.
func (g *Google) OpenLink(link string) GoogleObject {
	g.t.Helper()
	var claims struct {
		Iss, Aud, Typ string
		Origins       []string
		Payload       struct{ GenericObjects []GoogleObject }
	}
	token, ok := strings.CutPrefix(link, g.URLs.Save+"/")
	require.True(g.t, ok && readJWT(token, &claims), "the link is not signed by the service account")
	require.Less(g.t, len(link), 1800)
	require.Equal(g.t, []string{ServiceAccount, "google", "savetowallet"}, []string{claims.Iss, claims.Aud, claims.Typ})
	require.NotEmpty(g.t, claims.Origins)
	require.Len(g.t, claims.Payload.GenericObjects, 1)
	named := claims.Payload.GenericObjects[0]
	pass := g.Object(named.ID)
	require.Equal(g.t, []string{named.ID, named.ClassID}, []string{pass.ID, pass.ClassID}, "the pass must be created first")
	return pass
}

// Callback describes a callback. Only ObjectID and Event are needed for a good one.
type Callback struct {
	ObjectID            string
	Event               google.Event
	Nonce               string
	Expires, KeyExpires time.Time
	Recipient           string // the issuer that it is signed for
	Forged              bool   // signed under a root key that Google does not publish
}

// SignCallback returns the body that Google would post to the class's callback URL.
func (g *Google) SignCallback(c Callback) []byte {
	g.mu.Lock()
	defer g.mu.Unlock()
	root, key, soon := g.root, newECKey(), g.clock.Now().Add(10*time.Minute)
	if c.Forged {
		root = newECKey()
	}
	id := withIssuer(c.ObjectID)
	signedKey := string(must(json.Marshal(object{"keyValue": publicDER(key), "keyExpiration": strconv.FormatInt(cmp.Or(c.KeyExpires, soon).UnixMilli(), 10)})))
	message := string(must(json.Marshal(object{
		"classId": g.objects[id].ClassID, "objectId": id, "eventType": c.Event,
		"expTimeMillis": cmp.Or(c.Expires, soon).UnixMilli(), "nonce": cmp.Or(c.Nonce, rand.Text()),
	})))
	return must(json.Marshal(object{
		"protocolVersion": "ECv2SigningOnly", "signedMessage": message,
		"signature":              signParts(key, "GooglePayPasses", cmp.Or(c.Recipient, IssuerID), "ECv2SigningOnly", message),
		"intermediateSigningKey": object{"signedKey": signedKey, "signatures": [][]byte{signParts(root, "GooglePayPasses", "ECv2SigningOnly", signedKey)}},
	}))
}

// RotateRoot replaces the published root key.
func (g *Google) RotateRoot() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.root = newECKey()
}

func signParts(key *ecdsa.PrivateKey, parts ...string) []byte {
	digest := sha256.New()
	for _, part := range parts {
		digest.Write(binary.LittleEndian.AppendUint32(nil, uint32(len(part))))
		digest.Write([]byte(part))
	}
	return must(ecdsa.SignASN1(rand.Reader, key, digest.Sum(nil)))
}
