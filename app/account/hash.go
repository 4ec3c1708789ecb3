package account

import (
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"sync"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

// argonCost is stored with each hash, so that it can rise later.
type argonCost struct{ kib, passes uint32 }

var (
	currentCost = argonCost{kib: 19 * 1024, passes: 2}
	hashing     = make(chan struct{}, 2) // bounds the memory that a rush of sign-ins takes
	decoyHash   = sync.OnceValue(func() string { return hashPassword(string(secret.NewToken())) })
)

const hashPrefix = "$argon2id$v=19$m=%d,t=%d,p=1$"

func (c argonCost) hash(password string, salt []byte) string {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	sum := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.kib, 1, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashPrefix, c.kib, c.passes) + encode(salt) + "$" + encode(sum)
}

func hashPassword(password string) string { return currentCost.hash(password, secret.Random(16)) }

func passwordMatches(hash, password string) bool {
	var cost argonCost
	var rest string
	if _, err := fmt.Sscanf(hash, hashPrefix+"%s", &cost.kib, &cost.passes, &rest); err != nil {
		return false
	}
	encodedSalt, _, _ := strings.Cut(rest, "$")
	salt, err := base64.RawStdEncoding.DecodeString(encodedSalt)
	return err == nil && subtle.ConstantTimeCompare([]byte(hash), []byte(cost.hash(password, salt))) == 1
}
