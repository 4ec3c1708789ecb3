package webhook

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

// Style is how a body is wrapped and signed.
type Style string

const (
	Standard  Style = "standard"
	Encrypted Style = "encrypted"
	Access    Style = "access"
)

// Styles lists them, the default first.
var Styles = []Style{Standard, Encrypted, Access}

const (
	keysPurpose secret.Purpose = "webhook-keys"
	// Overlap is how long the standard style also signs with the secret that was replaced.
	Overlap = 24 * time.Hour

	pbkdf2Rounds = 10_000
)

// Keys are what a receiver needs. Only the encrypted style has a salt and a signing secret.
type Keys struct {
	Secret        string `json:"secret"`
	Salt          string `json:"salt,omitempty"`
	SigningSecret string `json:"signingSecret,omitempty"`
}

// keyring is what an endpoint keeps sealed.
type keyring struct {
	Keys
	Previous string `json:"previous,omitempty"`
	Derived  []byte `json:"derived,omitempty"` // the AES key, which is slow to derive on purpose
}

func newKeyring(style Style) (k keyring, err error) {
	random := secret.Random(32)
	switch style {
	case Standard:
		k.Secret = "whsec_" + base64.StdEncoding.EncodeToString(random)
	case Access:
		k.Secret = hex.EncodeToString(random)
	case Encrypted:
		k.Keys = Keys{
			Secret:        base64.StdEncoding.EncodeToString(random),
			Salt:          hex.EncodeToString(secret.Random(16)),
			SigningSecret: hex.EncodeToString(secret.Random(32)),
		}
		k.Derived, err = pbkdf2.Key(sha256.New, string(random), []byte(k.Salt), pbkdf2Rounds, 32)
	}
	return k, err
}

func (s *Service) sealKeys(k keyring) []byte {
	plain, _ := json.Marshal(k) // strings and bytes always encode
	return s.Master.Seal(keysPurpose, plain)
}

func (s *Service) openKeys(e Endpoint) (k keyring, err error) {
	plain, err := s.Master.Open(keysPurpose, e.SealedKeys)
	if err != nil {
		return k, fmt.Errorf("unseal the webhook's keys: %w", err)
	}
	if err := json.Unmarshal(plain, &k); err != nil {
		return k, fmt.Errorf("read the webhook's keys: %w", err)
	}
	if s.Now().Sub(e.RotatedAt) > Overlap {
		k.Previous = ""
	}
	return k, nil
}

// wrap returns the body and headers of one attempt.
func (k keyring) wrap(style Style, delivery DeliveryID, now time.Time, body []byte) (_ []byte, h http.Header, err error) {
	h = http.Header{"Content-Type": {"application/json"}, "User-Agent": {"Laurel"}}
	h.Set(standardwebhooks.HeaderWebhookID, string(delivery))
	seconds := strconv.FormatInt(now.Unix(), 10)
	switch style {
	case Standard:
		var signatures string
		signatures, err = k.standardSignatures(delivery, now, body)
		h.Set(standardwebhooks.HeaderWebhookTimestamp, seconds)
		h.Set(standardwebhooks.HeaderWebhookSignature, signatures)
	case Encrypted:
		body, err = encrypt(k.Derived, body)
		milliseconds := strconv.FormatInt(now.UnixMilli(), 10)
		h.Set("X-Timestamp", milliseconds)
		h.Set("X-Signature", hexSignature(k.SigningSecret, milliseconds, body))
	case Access:
		h.Set("Timestamp", seconds)
		h.Set("Signature", hexSignature(k.Secret, seconds, body))
	}
	return body, h, err
}

func (k keyring) standardSignatures(delivery DeliveryID, now time.Time, body []byte) (string, error) {
	var signatures []string
	for _, key := range strings.Fields(k.Secret + " " + k.Previous) {
		signer, err := standardwebhooks.NewWebhook(key)
		if err != nil {
			return "", err
		}
		signature, err := signer.Sign(string(delivery), now, body)
		if err != nil {
			return "", err
		}
		signatures = append(signatures, signature)
	}
	return strings.Join(signatures, " "), nil
}

func hexSignature(key, timestamp string, body []byte) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(timestamp + "."))
	mac.Write(body)
	return hex.EncodeToString(mac.Sum(nil))
}

func encrypt(key, plain []byte) ([]byte, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	gcm, err := cipher.NewGCM(block)
	if err != nil {
		return nil, err
	}
	iv := secret.Random(gcm.NonceSize())
	sealed := gcm.Seal(nil, iv, plain, nil)
	return json.Marshal(struct {
		IV   []byte `json:"iv"`
		Data []byte `json:"data"`
		Tag  []byte `json:"tag"`
	}{IV: iv, Data: sealed[:len(plain)], Tag: sealed[len(plain):]})
}
