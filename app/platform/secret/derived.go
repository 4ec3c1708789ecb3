package secret

import "encoding/base64"

// TokenOf derives a token from a stored salt. So a link can be shown again, though the database alone does not give it.
func (m *Master) TokenOf(p Purpose, salt []byte) Token {
	return Token(base64.RawURLEncoding.EncodeToString(m.MAC(p, salt)[:tokenLength*6/8]))
}

// NewSalt returns one for TokenOf, whose token has the shape of NewToken's.
func (m *Master) NewSalt(p Purpose) ([]byte, Token) {
	for {
		salt := Random(24)
		if token := m.TokenOf(p, salt); token.EndsPlainly() && looksRandom(string(token)) {
			return salt, token
		}
	}
}
