package offers_test

import (
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
)

func TestClaimingCreatesThePersonAndSupersedesTheirGrant(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	for range 2 {
		id := f.offer("zoe@example.org")
		f.scan(id).Collect()
		claimed := f.get(id)
		require.Equal(t, "claimed", claimed.At("status"))
		require.Regexp(t, `/o/north/status/[0-9a-f-]{36}#\d+$`, claimed.At("revocationId"))
		f.api.Get(base + "/" + id + "/claim").Expect(409)
		f.share(id).Expect(409)
		f.api.JSON("DELETE", base+"/"+id, nil).Expect(409)
		f.api.JSON("PATCH", base+"/"+id, object{"email": "new@example.org"}).Expect(409)
	}
	require.Equal(t, []int{1, 1, 1}, []int{f.Count("people WHERE email = 'zoe@example.org'"), f.Count("grants WHERE status = 'active'"), f.Count("grants WHERE status = 'superseded'")})
}

func TestPublicStatusFollowsTheWalletByOfferOrByAttempt(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id := f.create(object{"expirationDate": "2999-01-01T10:00:00Z"}).At("0.id")
	step := func(reference string) string {
		return f.server.Stranger().Get(base + "/" + reference + "/status").Expect(200).At("status")
	}
	require.Equal(t, "OFFER_CREATED", step(id))
	code := f.api.Get(base + "/" + id + "/claim")
	require.Equal(t, "2999-01-01T10:00:00Z", code.At("expiresAt"))
	scan := f.Scan(code.At("uri"))
	require.Equal(t, "OFFER_URI_RETRIEVED", step(id))
	token := apptest.Must(scan.Exchange(""))(t)
	require.Equal(t, "ACCESS_TOKEN_CREATED", step(id))
	apptest.Must(scan.CollectWith(token))(t)
	attempt := path.Base(strings.ReplaceAll(code.At("uri"), "%2F", "/"))
	require.Equal(t, "CREDENTIAL_ISSUED", step(attempt))
	require.NotContains(t, f.Logs(), attempt)
	f.server.Stranger().Get(base + "/unknown/status").Expect(404)
	f.api.Get(base + "/" + f.offer("") + "/claim?draft=11").Expect(400) // which has no SD-JWT
	f.api.Get(base + "/" + f.offer("") + "/claim?draft=12").Expect(400)
}

func TestSharingIsAllOrNothingAndTwiceAMinuteForEachUser(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id := f.offer("zoe@example.org")
	f.share(id, f.offer("")).Expect(400)
	require.Empty(t, f.Inbox("zoe@example.org"))
	f.share(id, id).Expect(200)
	require.Len(t, f.Inbox("zoe@example.org"), 1)
	require.Equal(t, "true", f.get(id).At("emailSent"))
	require.NotEmpty(t, f.share(id).Expect(429).Header.Get("Retry-After"))
	f.server.API(f.Issuer("ines", f.aid)).Post(base+"/share-with-email", object{"credentialOfferIds": []string{id}}).Expect(200)
	f.Time.Advance(time.Minute)
	f.share(id).Expect(200)
}

func TestSharingAGrantsOfferFollowsTheHoldersNewAddress(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	id := f.offerOf(f.Grant(zoe, f.aid, nil).ID)
	require.NoError(t, f.Accounts.UpdatePerson(f.Ctx, f.Admin, zoe.Person, account.Details{Name: zoe.Name, Email: "moved@example.org"}))
	f.share(id).Expect(200)
	require.Contains(t, f.LastLink("moved@example.org"), "/invite?t=")
}

func TestThePassOpensOnlyItsOwnOfferAndOnlyUntilCollected(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id, stranger := f.offer("zoe@example.org"), f.server.Stranger()
	f.share(id).Expect(200)
	pass, address := string(f.LastToken("zoe@example.org")), base+"/"+id+"/claim-with-pass"
	stranger.Get(address).Expect(401)
	stranger.Get(address + "?pass=wrong").Expect(401)
	stranger.Get(base + "/" + f.offer("") + "/claim-with-pass?pass=" + pass).Expect(401)
	stranger.With("pass", pass).Get(address).Expect(200)
	require.Contains(t, stranger.With("Authorization", "Bearer "+pass).Get(address+"?draft=13").Expect(200).At("uri"), "draft13")
	f.Scan(stranger.Get(address + "?pass=" + pass).Expect(200).At("uri")).Collect()
	stranger.Get(address + "?pass=" + pass).Expect(409)
	require.NotContains(t, f.Logs(), pass)
}

func TestStaffGetNoClaimCodeThatWouldSkipAnIdentityCheck(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id := f.offer("zoe@example.org")
	apptest.Must(f.DB.ExecContext(f.Ctx, "UPDATE offers SET identity_check = ?", offer.EmailCode))(t)
	f.share(id).Expect(200)
	f.api.Get(base + "/" + id + "/claim").Expect(403)
	f.server.SignedIn(f.Admin).Get("/manage/offers/" + id + "/qr").Expect(403)
	f.server.Stranger().Get(base + "/" + id + "/claim-with-pass?pass=" + string(f.LastToken("zoe@example.org"))).Expect(403)
	require.Zero(t, f.Count("wallet_attempts"))
}

func TestReissuingTheCodeUnlocksAnOfferAndActivityHasEachFailure(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	made := f.create(object{"txCode": true})
	id := made.At("0.id")
	scan := f.scan(id)
	for range offer.MaxTxCodeFailures {
		_, err := scan.Exchange("wrong")
		require.Error(t, err)
	}
	_, err := scan.Exchange(made.At("0.txCodeValue"))
	require.ErrorContains(t, err, "locked")
	require.Equal(t, "true", f.get(id).At("txCodeLocked"))
	failures := f.api.Get(base + "/" + id + "/activity?filter.type=wallet.failed").Expect(200)
	require.Equal(t, "The transaction code is wrong (try 5 of 5).", failures.At("data.0.details.reason"))

	code := f.api.Post(base+"/"+id+"/tx-code", nil).Expect(200).At("txCodeValue")
	apptest.Must(scan.CollectWith(apptest.Must(scan.Exchange(code))(t)))(t)
	f.api.Post(base+"/"+f.offer("")+"/tx-code", nil).Expect(409)
}

func TestPublicStatusNamesEachSetbackAndNotification(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	made := f.create(object{"txCode": true})
	id := made.At("0.id")
	updated := apptest.Must(time.Parse(time.RFC3339, made.At("0.createdAt")))(t).UnixMilli()
	created := updated
	requireStep := func(want string) {
		t.Helper()
		var status struct {
			CreatedAt, LastUpdatedAt int64
			Status                   string
		}
		f.server.Stranger().Get(base + "/" + id + "/status").Expect(200).Into(&status)
		require.Equal(t, want, status.Status)
		require.Equal(t, created, status.CreatedAt)
		require.Greater(t, status.LastUpdatedAt, updated)
		updated = status.LastUpdatedAt
		f.Time.Advance(time.Second)
	}
	f.Time.Advance(time.Second)
	scan := f.scan(id)
	_, err := scan.Exchange("")
	require.Error(t, err)
	requireStep("ACCESS_TOKEN_REQUESTED")
	token := apptest.Must(scan.Exchange(made.At("0.txCodeValue")))(t)
	_, err = f.Issuance.Collect(f.Ctx, scan.Issuer, token, scan.Request("stale"))
	require.Error(t, err)
	requireStep("CREDENTIAL_REQUEST_RECEIVED")
	_, err = f.Issuance.Collect(f.Ctx, scan.Issuer, token, issuance.Request{Configuration: "other"})
	require.Error(t, err)
	requireStep("ERROR")
	issued := apptest.Must(scan.CollectWith(token))(t)
	requireStep("CREDENTIAL_ISSUED")
	for what, step := range map[issuance.Notification]string{
		issuance.Kept: "NOTIFICATION_CREDENTIAL_ACCEPTED", issuance.Deleted: "NOTIFICATION_CREDENTIAL_DELETED", issuance.StoreFailed: "NOTIFICATION_CREDENTIAL_FAILURE",
	} {
		require.NoError(t, f.Issuance.Notify(f.Ctx, scan.Issuer, token, issued.ID, what, ""))
		requireStep(step)
	}
}

func TestWithoutADateTheTypesValidityCountsFromTheClaim(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.Type("forklift", apptest.ValidFor(10))
	made := f.create(object{"credentialId": "forklift"}, object{})
	dated, lasting := made.At("0.id"), made.At("1.id")
	require.NotRegexp(t, `expirationDate|"issuer"|subject|issuedAt`, made.Body)
	require.NotContains(t, f.api.Get(base+"/"+lasting+"/claim").Expect(200).Body, `"expiresAt"`)

	f.Time.Set(time.Date(2040, 3, 1, 12, 0, 0, 0, time.UTC))
	f.api = f.server.API(f.Admin)
	require.Equal(t, "2040-03-11T23:59:59Z", f.api.Get(base+"/"+dated+"/claim").At("expiresAt"))
	f.scan(dated).Collect()
	claimed := f.get(dated)
	require.Equal(t, "2040-03-11T23:59:59Z", claimed.At("expirationDate"))
	require.Regexp(t, "^2040-03-01T12:.* did:web:.* did:jwk:", claimed.At("issuedAt")+" "+claimed.At("issuer")+" "+claimed.At("subject"))
	require.Equal(t, 1, f.Count("people p JOIN grants g ON g.person_id = p.id WHERE p.email IS NULL"), "its holder is known only by their wallet")
}

func TestADeclinedOfferSaysSoAndItsPassEnds(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id := f.offer("zoe@example.org")
	f.share(id).Expect(200)
	pass := f.LastToken("zoe@example.org")
	require.NoError(t, f.Invitations.Decline(f.Ctx, pass, ""))
	require.Equal(t, "declined", f.api.Get(base+"?filter.status=declined").At("data.0.status"))
	f.api.Get(base + "/" + id + "/claim").Expect(409)
	f.server.Stranger().Get(base + "/" + id + "/claim-with-pass?pass=" + string(pass)).Expect(403)
}
