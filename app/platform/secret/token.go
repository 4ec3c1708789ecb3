package secret

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"log/slog"
	"math/big"
	"strings"
)

// Token is a bearer secret. Only its hash is stored, and it hides itself from logs.
type Token string

// NewToken returns nearly 192 random bits as 32 URL-safe characters, of which the last is a letter or a digit.
func NewToken() Token {
	for {
		token := Token(base64.RawURLEncoding.EncodeToString(Random(24)))
		if token.EndsPlainly() && looksRandom(string(token)) {
			return token
		}
	}
}

// Hash is what the database holds in place of the token.
func (t Token) Hash() []byte {
	sum := sha256.Sum256([]byte(t))
	return sum[:]
}

// LogValue implements slog.LogValuer.
func (Token) LogValue() slog.Value { return slog.StringValue("[secret]") }

// Digits returns a uniformly random code of n digits, for n up to 18.
func Digits(n int) string {
	limit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
	value, err := rand.Int(rand.Reader, limit)
	if err != nil {
		panic(err) // the system's generator does not fail
	}
	return fmt.Sprintf("%0*d", n, value.Int64())
}

// Sign appends a 192-bit MAC to payload, giving a token that needs no row.
func (m *Master) Sign(p Purpose, payload string) Token {
	return Token(payload + "." + base64.RawURLEncoding.EncodeToString(m.MAC(p, []byte(payload))[:24]))
}

// Verify returns the payload of a token that Sign made for the same purpose.
func (m *Master) Verify(p Purpose, token Token) (payload string, ok bool) {
	dot := strings.LastIndexByte(string(token), '.')
	if dot < 0 || !hmac.Equal([]byte(token), []byte(m.Sign(p, string(token[:dot])))) {
		return "", false
	}
	return string(token[:dot]), true
}
