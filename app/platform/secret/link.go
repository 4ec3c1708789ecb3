package secret

import "strings"

// EndsPlainly reports whether the token's last character is one that mail and chat programs keep as part of a link.
func (t Token) EndsPlainly() bool {
	return !strings.HasSuffix(string(t), "-") && !strings.HasSuffix(string(t), "_")
}

// FromLink reads a token from a link, without the full stop, bracket or space that a sentence may have left after it.
func FromLink(text string) Token {
	return Token(strings.TrimRightFunc(strings.TrimSpace(text), func(r rune) bool {
		return r != '-' && r != '_' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}))
}

// linkEnd follows a MAC that does not end plainly.
const linkEnd = "0"

// SignLink is Sign for a token that ends a link.
func (m *Master) SignLink(p Purpose, payload string) Token {
	token := m.Sign(p, payload)
	if token.EndsPlainly() {
		return token
	}
	return token + linkEnd
}

// VerifyLink reverses SignLink. It also takes a token that Sign made, as older links have.
func (m *Master) VerifyLink(p Purpose, token Token) (payload string, ok bool) {
	token = FromLink(string(token))
	payload, ok = m.Verify(p, token)
	if ok {
		return payload, true
	}
	return m.Verify(p, Token(strings.TrimSuffix(string(token), linkEnd)))
}
