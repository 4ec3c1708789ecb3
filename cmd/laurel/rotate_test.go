package main

import (
	"encoding/base64"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAfterARotationNewCredentialsUseNewKeysAndOldOnesVerifyAndCanBeRevoked(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	for _, f := range []format.Format{format.SDJWT, format.JWTVC, format.LDPVC} {
		t.Run(string(f), func(t *testing.T) {
			t.Parallel()
			org := webtest.Start(t, withSampleKey).NewOrg("north")
			kind := org.Type("first_aid", func(in *grant.TypeInput) { in.Format = f })
			claim := func(email string) (id.Offer, wallet.Result) {
				o := org.Offer(kind, email, nil)
				return o.ID, apptest.Must(wallet.Claim(t, org.OfferURI(o.ID), wallet.Options{}))(t)
			}
			// retired has an item for each of the organisation's keys that a credential names as its signer.
			retired := func(held wallet.Result) (is []bool) {
				signer := held.Text()
				if f != format.LDPVC {
					header, _, _ := strings.Cut(signer, ".")
					signer = string(apptest.Must(base64.RawURLEncoding.DecodeString(header))(t))
				}
				require.NoError(t, org.DB.NewRaw("SELECT retired_at IS NOT NULL FROM signing_keys WHERE strpos(?, id::text) > 0", signer).Scan(org.Ctx, &is))
				return is
			}
			offer, old := claim("old@example.org")
			commandsOn(t, org.DB).do("keys", "rotate", "--org", "north")
			_, fresh := claim("new@example.org")

			require.Equal(t, []bool{true}, retired(old))
			require.Equal(t, []bool{false}, retired(fresh))
			require.Equal(t, wallet.Valid, fresh.Status)
			require.Equal(t, wallet.Valid, apptest.Must(wallet.Check(t, old))(t).Status)
			apptest.Must(org.Offers.Revoke(org.Ctx, org.Admin, []id.Offer{offer}, "Sample reason"))(t)
			require.Equal(t, wallet.Revoked, apptest.Must(wallet.Check(t, old))(t).Status)
		})
	}
}

func TestRotationsAtOnceAllSucceedAndLeaveOneKeyOfEachKind(t *testing.T) {
	t.Parallel()
	org := apptest.New(t).NewOrg("north")
	require.NoError(t, errors.Join(apptest.Race(6, func(int) error { return org.Keys.Rotate(org.Ctx, org.Admin) })...))
	require.Equal(t, 2, org.Count("signing_keys WHERE retired_at IS NULL"))
}
