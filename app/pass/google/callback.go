package google

import (
	"context"
	"crypto/ecdsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/binary"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

const (
	sender   = "GooglePayPasses"
	protocol = "ECv2SigningOnly"
)

// Event is what the holder did.
type Event string

const (
	Saved   Event = "save"
	Deleted Event = "del"
)

// Callback is a message that Google signed. It verifies again until Expires, so the
// caller keeps Nonce for that long and drops any repeat.
type Callback struct {
	ClassID, ObjectID string // without the issuer's prefix
	Event             Event  // ignore any other than Saved and Deleted
	Nonce             string
	Expires           time.Time
}

// Verify checks a callback's body. The error is a fault if the body is malformed, forged, expired or
// for another issuer, and a *pass.Error if the root keys could not be fetched.
func (v *Verifier) Verify(ctx context.Context, issuerID string, body []byte) (Callback, error) {
	var envelope struct {
		ProtocolVersion        string
		Signature              []byte
		SignedMessage          string
		IntermediateSigningKey struct {
			SignedKey  string
			Signatures [][]byte
		}
	}
	chain := &envelope.IntermediateSigningKey
	if json.Unmarshal(body, &envelope) != nil || envelope.ProtocolVersion != protocol || len(chain.Signatures) == 0 || len(chain.Signatures) > 8 {
		return Callback{}, fault.Invalid("The callback is not an %s message.", protocol)
	}
	trusted, err := v.anyRoot(ctx, func(root signingKey) bool {
		return slices.ContainsFunc(chain.Signatures, func(signature []byte) bool { return root.signed(signature, sender, protocol, chain.SignedKey) })
	})
	if err != nil {
		return Callback{}, err
	}
	var key signingKey
	if !trusted || json.Unmarshal([]byte(chain.SignedKey), &key) != nil || !key.signed(envelope.Signature, sender, issuerID, protocol, envelope.SignedMessage) {
		return Callback{}, fault.Unauthenticated("The callback was not signed by Google for this issuer.")
	}

	var message struct {
		ClassID, ObjectID, Nonce string
		EventType                Event
		ExpTimeMillis            json.Number
	}
	err = json.Unmarshal([]byte(envelope.SignedMessage), &message)
	classID, _ := strings.CutPrefix(message.ClassID, issuerID+".")
	objectID, ours := strings.CutPrefix(message.ObjectID, issuerID+".")
	if err != nil || !ours || message.Nonce == "" {
		return Callback{}, fault.Invalid("The callback lacks a nonce or a pass of this issuer.")
	}
	now, expires := v.clock.Now(), fromMillis(message.ExpTimeMillis)
	if !now.Before(expires) || !now.Before(fromMillis(key.KeyExpiration)) {
		return Callback{}, fault.Unauthenticated("The callback or its signing key has expired.")
	}
	return Callback{ClassID: classID, ObjectID: objectID, Event: message.EventType, Nonce: message.Nonce, Expires: expires}, nil
}

// fromMillis gives a time long past for anything that is not a number.
func fromMillis(millis json.Number) time.Time {
	n, err := millis.Int64()
	if err != nil {
		return time.Time{}
	}
	return time.UnixMilli(n).UTC()
}

type signingKey struct {
	KeyValue        []byte
	KeyExpiration   json.Number
	ProtocolVersion string
}

// signed reports whether signature is the key's, over the parts, each preceded by its length.
func (k signingKey) signed(signature []byte, parts ...string) bool {
	parsed, _ := x509.ParsePKIXPublicKey(k.KeyValue)
	public, ok := parsed.(*ecdsa.PublicKey)
	var text []byte
	for _, part := range parts {
		text = append(binary.LittleEndian.AppendUint32(text, uint32(len(part))), part...)
	}
	digest := sha256.Sum256(text)
	return ok && ecdsa.VerifyASN1(public, digest[:], signature)
}
