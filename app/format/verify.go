package format

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
)

// Verify checks the signature and dates of a credential in any format, given as
// bare text, a JSON string or a JSON object. When only the dates are wrong
// (refusal.OfDates), the credential is returned too.
func Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	return detect(raw).Verify(raw, keys, now)
}

// VerifyPresentation is Verify for one presentation of a vp_token. It also
// checks that the credential's holder made it in answer to challenge.
func VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	return detect(raw).VerifyPresentation(raw, keys, challenge, now)
}

// detect finds the codec for some text. What has no format's shape goes to the JWT codec, which says why it is malformed.
func detect(raw []byte) Codec {
	for _, codec := range table {
		if codec.Recognises(raw) {
			return codec
		}
	}
	return jwtVCCodec{}
}

func isObject(raw []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(raw), []byte("{")) }

// compact returns a token that was given bare or as a JSON string.
func compact(raw []byte) string {
	var token string
	if json.Unmarshal(raw, &token) != nil {
		token = string(raw)
	}
	return strings.TrimSpace(token)
}

// quoted makes a token a JSON string.
func quoted(token string, err error) (json.RawMessage, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(token)
}
