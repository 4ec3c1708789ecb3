package wallet_test

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

func TestBothProofsOfADecisionVerifyUntilAValueChanges(t *testing.T) {
	t.Parallel()
	s := newIssuer(t, format.LDPVC, "1.0")
	data := []receipt.Item{
		{Label: "Taken on", Type: receipt.Date, Value: []byte(`"2026-01-15"`), Description: "The last day"},
		{Label: "Certificate", Type: receipt.PDF, Value: []byte(`"JVBERi0xLjQ="`), Hidden: true},
	}
	for name, value := range awkwardClaims {
		if receipt.TypeOf(value) != "" {
			data = append(data, receipt.Item{Label: name, Value: value})
		}
	}
	credential, err := receipt.Sign(s.URL, s.ed, newEd25519(t), receipt.Decision{
		ID: "urn:uuid:6f1c1a9e-3f55-4d0b-9d43-0c1f5a3a7b10", Issuer: s.did, Type: credentialType, Action: receipt.Accept,
		DecidedAt: time.Now(), ExpiresAt: time.Now().Add(time.Hour), Data: data, Status: s.entry(), GetEndpoint: "/v1/credentials/1",
	})
	require.NoError(t, err)
	event, err := receipt.NewEvent(credential)
	require.NoError(t, err)
	genuine, err := json.Marshal(event)
	require.NoError(t, err)

	verified, err := wallet.VerifyDecision(t, genuine)
	require.NoError(t, err)
	require.Equal(t, wallet.Decision{Issuer: s.did, Subject: event.User.DID, Action: "accept", Status: wallet.Valid, StatusChecked: true}, verified)

	for old, changed := range map[string]string{
		`97.25`: `97.26`, `"hidden":true`: `"hidden":false`, `The last day`: `The first day`, `credentials/1`: `credentials/2`, `"4711"`: `"4712"`,
	} {
		_, err := wallet.VerifyDecision(t, []byte(strings.Replace(string(genuine), old, changed, 1)))
		require.ErrorContains(t, err, "the issuer's proof fails", changed)
		require.ErrorContains(t, err, "the person's proof fails", changed)
	}

	s.revoked.Store(true)
	verified, err = wallet.VerifyDecision(t, credential)
	require.NoError(t, err)
	require.Equal(t, wallet.Revoked, verified.Status)
}

func TestEncryptedWebhookOpensOnlyWithItsKeys(t *testing.T) {
	t.Parallel()
	const event, timestamp = `{"eventType":"credential"}`, "1768501800000"
	keys := wallet.WebhookKeys{Secret: base64.StdEncoding.EncodeToString([]byte("sample")), Salt: "salt", SigningSecret: "signing"}
	key, err := pbkdf2.Key(sha256.New, "sample", []byte(keys.Salt), 10_000, 32)
	require.NoError(t, err)
	block, err := aes.NewCipher(key)
	require.NoError(t, err)
	gcm, err := cipher.NewGCMWithRandomNonce(block)
	require.NoError(t, err)
	sealed := gcm.Seal(nil, nil, []byte(event), nil)
	body, err := json.Marshal(struct {
		IV   []byte `json:"iv"`
		Data []byte `json:"data"`
		Tag  []byte `json:"tag"`
	}{sealed[:12], sealed[12 : 12+len(event)], sealed[12+len(event):]})
	require.NoError(t, err)
	mac := hmac.New(sha256.New, []byte(keys.SigningSecret))
	mac.Write([]byte(timestamp + "." + string(body)))
	header := http.Header{"X-Timestamp": {timestamp}, "X-Signature": {hex.EncodeToString(mac.Sum(nil))}}

	opened, err := wallet.OpenWebhook(t, header, body, keys)
	require.NoError(t, err)
	require.Equal(t, event, string(opened))

	keys.Salt = "another"
	_, err = wallet.OpenWebhook(t, header, body, keys)
	require.ErrorContains(t, err, "unable to authenticate")
	keys.SigningSecret = "another"
	_, err = wallet.OpenWebhook(t, header, body, keys)
	require.ErrorContains(t, err, "X-Signature does not match")
}
