package offers_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestChangingTheEmailOrDeletingEndsLinksAndWalletsHalfwayThrough(t *testing.T) {
	t.Parallel()
	for method, status := range map[string]int{"PATCH": 200, "DELETE": 204} {
		f := setUp(t)
		id := f.offer("zoe@example.org")
		f.share(id).Expect(200)
		pass, shown, halfway := f.LastToken("zoe@example.org"), f.scan(id), f.scan(id)
		token := apptest.Must(halfway.Exchange(""))(t)
		f.api.JSON("PATCH", base+"/"+id, object{"email": "nobody"}).Expect(400)
		f.api.JSON(method, base+"/"+id, object{"email": "new@example.org"}).Expect(status)

		_, err := shown.Exchange("")
		require.NotNil(t, fault.As(err), method)
		_, err = halfway.CollectWith(token)
		require.NotNil(t, fault.As(err), method)
		require.Contains(t, []int{401, 403}, f.server.Stranger().Get(base+"/"+id+"/claim-with-pass?pass="+string(pass)).Status)
		require.Equal(t, 1, f.Count("invitations WHERE status = 'REVOKED'"))
		if method == "DELETE" {
			f.api.Get(base + "/" + id).Expect(404)
			continue
		}
		require.Equal(t, "false", f.api.Get(base+"?filter.search=new").At("data.0.emailSent"))
		f.scan(id).Collect()
		require.Equal(t, 1, f.Count("people WHERE email = 'new@example.org'"))
	}
}

func TestAGrantsOfferKeepsItsEmailAndDeletingItLeavesTheGrant(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	id := f.offerOf(f.Grant(f.Person("zoe"), f.aid, nil).ID)
	f.api.JSON("PATCH", base+"/"+id, object{"email": "new@example.org"}).Expect(409)
	f.api.JSON("DELETE", base+"/"+id, nil).Expect(204)
	require.Equal(t, 1, f.Count("grants WHERE status = 'active'"))
}

func TestRevokingIsAllOrNothingEndsTheGrantAndMailsEachRecipient(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	old, claimed, waiting := f.offer("zoe@example.org"), f.offer("zoe@example.org"), f.offer("ben@example.org")
	f.scan(old).Collect()
	f.scan(claimed).Collect()
	f.api.JSON("PATCH", base+"/revoke", object{"credentialOfferIds": []string{claimed}, "revocationReason": " "}).Expect(400)
	f.revoke(claimed, "01900000-0000-7000-8000-000000000000").Expect(404)
	resend := func(id string, status int) {
		f.api.Post(base+"/resend-revocation-email", object{"credentialOfferId": id}).Expect(status)
	}
	resend(claimed, 409)

	revoked := f.revoke(waiting, claimed, old).Expect(200)
	require.Equal(t, []string{waiting, "revoked", "Made in error", string(f.Admin.Person)},
		[]string{revoked.At("0.id"), revoked.At("2.status"), revoked.At("1.revocationReason"), revoked.At("0.revokedBy")})
	require.Zero(t, f.Count("grants WHERE status <> 'revoked'")+f.Count("status_entries WHERE NOT revoked"))
	for id, address := range map[string]string{claimed: "zoe@example.org", waiting: "ben@example.org"} {
		require.Len(t, f.Inbox(address), 1)
		require.Equal(t, "true", f.get(id).At("revocationEmailSent"))
		resend(id, 200)
		require.Len(t, f.Inbox(address), 2)
		f.api.Get(base + "/" + id + "/claim").Expect(409)
	}
	for range 4 {
		resend(waiting, 200)
	}
	resend(waiting, 429)
	fresh := f.offer("")
	f.revoke(fresh, waiting).Expect(409)
	require.Equal(t, "ready_to_claim", f.get(fresh).At("status"))
}

func TestRevokingThroughTheQualificationsAPIRevokesTheOffer(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	zoe := f.Person("zoe")
	id := f.offer(zoe.Email)
	f.scan(id).Collect()
	require.Less(t, f.api.JSON("DELETE", "/issuers/credentials", object{"user_id": f.UserID(zoe), "credential_type": "first_aid"}).Status, 300)
	require.Equal(t, "revoked", f.get(id).At("status"))
}

func TestNewsOfARevocationComesFromTheOffersProfile(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.profile = f.api.Post("/api/v1/organisation-profiles", object{"name": "Academy"}).Expect(201).At("id")
	id := f.offer("zoe@example.org")
	f.scan(id).Collect()
	f.revoke(id).Expect(200)
	f.api.Post(base+"/resend-revocation-email", object{"credentialOfferId": id}).Expect(200)
	require.Len(t, f.Inbox("zoe@example.org"), 2)
	for _, m := range f.Inbox("zoe@example.org") {
		require.Contains(t, m.FromName, "Academy")
		require.NotContains(t, m.Text, f.Org.Org.Name)
	}
}
