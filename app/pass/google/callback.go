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

	maxSignatures = 8
)

var (
	errMalformed  = fault.Invalid("The callback is not an %s message.", protocol)
	errForged     = fault.Unauthenticated("The callback was not signed by Google for this issuer.")
	errIncomplete = fault.Invalid("The callback lacks a nonce or a pass of this issuer.")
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
	if err := json.Unmarshal(body, &envelope); err != nil {
		return Callback{}, errMalformed
	}
	if envelope.ProtocolVersion != protocol || len(chain.Signatures) == 0 || len(chain.Signatures) > maxSignatures {
		return Callback{}, errMalformed
	}
	trusted, err := v.anyRoot(ctx, func(root signingKey) bool {
		return slices.ContainsFunc(chain.Signatures, func(signature []byte) bool { return root.signed(signature, sender, protocol, chain.SignedKey) })
	})
	if err != nil {
		return Callback{}, err
	}
	if !trusted {
		return Callback{}, errForged
	}
	var key signingKey
	if err := json.Unmarshal([]byte(chain.SignedKey), &key); err != nil {
		return Callback{}, errForged
	}
	if !key.signed(envelope.Signature, sender, issuerID, protocol, envelope.SignedMessage) {
		return Callback{}, errForged
	}

	var message struct {
		ClassID, ObjectID, Nonce string
		EventType                Event
		ExpTimeMillis            json.Number
	}
	if err := json.Unmarshal([]byte(envelope.SignedMessage), &message); err != nil {
		return Callback{}, errIncomplete
	}
	classID, _ := strings.CutPrefix(message.ClassID, issuerID+".")
	objectID, ours := strings.CutPrefix(message.ObjectID, issuerID+".")
	if !ours || message.Nonce == "" {
		return Callback{}, errIncomplete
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
	parsed, _ := x509.ParsePKIXPublicKey(k.KeyValue) // a key that does not parse is nil, and so signs nothing
	public, ok := parsed.(*ecdsa.PublicKey)
	var text []byte
	for _, part := range parts {
		text = append(binary.LittleEndian.AppendUint32(text, uint32(len(part))), part...)
	}
	digest := sha256.Sum256(text)
	return ok && ecdsa.VerifyASN1(public, digest[:], signature)
}
