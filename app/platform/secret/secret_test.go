package secret_test

import (
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/secret"
)

func TestASealOpensOnlyWholeWithItsKeyAndPurpose(t *testing.T) {
	t.Parallel()
	master := secret.Generate()
	sealed := master.Seal("pin", []byte("550123"))
	plain, err := master.Open("pin", sealed)
	require.NoError(t, err)
	require.Equal(t, "550123", string(plain))
	require.NotEqual(t, sealed, master.Seal("pin", plain), "equal values must not show as equal")

	refused := func(_ []byte, err error) { require.ErrorIs(t, err, secret.ErrUnreadable) }
	refused(master.Open("mail", sealed))
	refused(secret.Generate().Open("pin", sealed))
	for i := range sealed {
		changed := slices.Clone(sealed)
		changed[i] ^= 1
		refused(master.Open("pin", changed))
		refused(master.Open("pin", sealed[:i]))
	}
}

func TestASignedTokenHoldsOnlyUnchangedAndForItsPurpose(t *testing.T) {
	t.Parallel()
	master := secret.Generate()
	token := master.Sign("link", "a.b")
	payload, ok := master.Verify("link", token)
	require.True(t, ok)
	require.Equal(t, "a.b", payload)

	for _, forged := range []secret.Token{"", "a.b", "x" + token, token[:len(token)-1], master.Sign("code", "a.b"), secret.Generate().Sign("link", "a.b")} {
		_, ok := master.Verify("link", forged)
		require.False(t, ok, forged)
	}
}

func TestAKeyIsTheSameInEachOfItsSpellings(t *testing.T) {
	t.Parallel()
	key := slices.Repeat([]byte{0xfb, 0xff}, 16) // which the two alphabets of base64 spell differently
	var tokens []secret.Token
	for _, text := range []string{hex.EncodeToString(key), base64.StdEncoding.EncodeToString(key) + "\n", base64.RawURLEncoding.EncodeToString(key)} {
		master, err := secret.Parse(text)
		require.NoError(t, err, text)
		tokens = append(tokens, master.Sign("link", "a"))
	}
	require.Len(t, slices.Compact(tokens), 1)
	_, err := secret.Parse(hex.EncodeToString(key[:16]))
	require.Error(t, err)
}

func TestALinkEndsInALetterOrDigitAndSurvivesTheSentenceAroundIt(t *testing.T) {
	t.Parallel()
	master := secret.Generate()
	for n := range 500 { // one in 32 would otherwise end in - or _
		payload := strconv.Itoa(n)
		token, signed := secret.NewToken(), master.SignLink("link", payload)
		require.Regexp(t, `^[\w-]{31}[[:alnum:]]$`, string(token))
		require.Regexp(t, `[[:alnum:]]$`, string(signed))
		require.Equal(t, token, secret.FromLink(string(token)+"). "))
		for _, link := range []secret.Token{signed + ">.", master.Sign("link", payload)} {
			got, ok := master.VerifyLink("link", link)
			require.True(t, ok)
			require.Equal(t, payload, got)
		}
	}
}
