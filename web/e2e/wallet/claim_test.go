package wallet_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

func TestEachFormatIsClaimedVerifiedAndSeenRevoked(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"1.0", "draft13", "draft11"} {
		for _, f := range formats {
			if version == "draft11" && f == format.SDJWT {
				continue
			}
			t.Run(version+" "+string(f), func(t *testing.T) {
				t.Parallel()
				s := newIssuer(t, f, version)
				result := s.claim(t, wallet.Options{})
				require.Equal(t, version, result.Version)
				require.Equal(t, s.did, result.Issuer)
				require.Equal(t, wallet.Valid, result.Status)
				require.True(t, result.StatusChecked)

				ours, err := format.Verify([]byte(result.Text()), s.keys(), time.Now())
				require.NoError(t, err)
				require.Equal(t, s.entry(), ours.Status)
				for name, value := range awkwardClaims {
					require.JSONEq(t, string(value), string(result.Claims[name]), name)
					require.JSONEq(t, string(value), string(ours.Claims[name]), name)
				}

				s.revoked.Store(true)
				result, err = wallet.Check(t, result)
				require.NoError(t, err)
				require.Equal(t, wallet.Revoked, result.Status)
			})
		}
	}
}

func TestIssuerAndWalletAgreeOnTheHoldersDID(t *testing.T) {
	t.Parallel()
	s := newIssuer(t, format.JWTVC, "1.0")
	for _, algorithm := range []string{"ES256", "EdDSA"} {
		for _, binding := range []string{"jwk", "did:jwk", "did:key"} {
			result := s.claim(t, wallet.Options{Algorithm: algorithm, Binding: binding})
			require.JSONEq(t, `"`+result.Holder.DID+`"`, string(result.Claims["id"]))
		}
	}
}

func TestWalletReportsTheIssuersErrorCode(t *testing.T) {
	t.Parallel()
	_, err := wallet.Claim(t, newIssuer(t, format.SDJWT, "1.0").offerURI(), wallet.Options{TxCode: "0000"})
	var refused *wallet.Error
	require.ErrorAs(t, err, &refused)
	require.Equal(t, "invalid_grant", refused.Code)
}

func TestWalletNotifies(t *testing.T) {
	t.Parallel()
	s := newIssuer(t, format.SDJWT, "1.0")
	s.claim(t, wallet.Options{Notify: "credential_accepted"})
	require.Contains(t, s.notified.Load(), "credential_accepted")
}

func TestWalletRefusesAChangedDataIntegrityCredential(t *testing.T) {
	t.Parallel()
	result := newIssuer(t, format.LDPVC, "1.0").claim(t, wallet.Options{})
	genuine := string(result.Credential)
	for old, changed := range map[string]string{`97.25`: `97.26`, `["b","a"`: `["a","b"`, `"nothing":null`: `"nothing":0`} {
		result.Credential = []byte(strings.Replace(genuine, old, changed, 1))
		_, err := wallet.Check(t, result)
		require.ErrorContains(t, err, "Invalid signature", changed)
	}
}
