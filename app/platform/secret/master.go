// Package secret seals, signs and hashes with keys derived from the one master key.
package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"sync"
)

const keySize = 32

// Purpose separates keys: what was sealed or signed for one purpose is useless for another.
// A purpose is part of the stored format, so its text never changes.
type Purpose string

// Master derives a key for each purpose.
type Master struct {
	key     []byte
	derived sync.Map // label -> []byte
}

// ErrUnreadable means that sealed bytes are damaged, or were sealed with another key.
var ErrUnreadable = errors.New("a sealed value cannot be opened with this master key")

// Generate returns a new random master key.
func Generate() *Master { return &Master{key: Random(keySize)} }

// Random returns n bytes from the system's generator.
func Random(n int) []byte {
	b := make([]byte, n)
	rand.Read(b)
	return b
}

func (m *Master) derive(label string) []byte {
	if key, ok := m.derived.Load(label); ok {
		return key.([]byte)
	}
	key, err := hkdf.Key(sha256.New, m.key, nil, label, keySize)
	if err != nil {
		panic(err) // only for a length that SHA-256 cannot give
	}
	m.derived.Store(label, key)
	return key
}

// Key returns 32 bytes for a library that does its own signing.
func (m *Master) Key(p Purpose) []byte { return m.derive("key/" + string(p)) }

// MAC returns the HMAC-SHA256 of data. It also serves as a keyed index of short secrets, such as PINs.
func (m *Master) MAC(p Purpose, data []byte) []byte {
	mac := hmac.New(sha256.New, m.derive("mac/"+string(p)))
	mac.Write(data)
	return mac.Sum(nil)
}

func (m *Master) aead(p Purpose) cipher.AEAD {
	block, err := aes.NewCipher(m.derive("seal/" + string(p)))
	if err != nil {
		panic(err) // the key size is fixed
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		panic(err) // the block is AES
	}
	return aead
}

// sealFormat leads each sealed value, so that the cipher can change later.
const sealFormat = 1

// Seal encrypts plain with AES-256-GCM.
func (m *Master) Seal(p Purpose, plain []byte) []byte {
	return m.aead(p).Seal([]byte{sealFormat}, nil, plain, nil)
}

// Open reverses Seal.
func (m *Master) Open(p Purpose, sealed []byte) ([]byte, error) {
	if len(sealed) == 0 || sealed[0] != sealFormat {
		return nil, ErrUnreadable
	}
	plain, err := m.aead(p).Open(nil, nil, sealed[1:], nil)
	if err != nil {
		return nil, ErrUnreadable
	}
	return plain, nil
}
