package access_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/webhook"
)

func TestAnApplePassIsAddedUpdatedRemovedAndVoided(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.Apple)
	made := s.give(door.WalletPass, "")
	id, link, stranger := made.At("id"), made.At("url"), s.server.Stranger()
	s.get(id)
	require.Equal(t, 2, s.Count("events WHERE type = ?", door.LinkShown))
	require.NotContains(t, stranger.Get(link).Shows("Add to Apple Wallet").Text(), "Google")
	stranger.Get(link + "x").Expect(404)

	iphone := s.download(link)
	phone{stranger, s, iphone.pass}.register().Expect(401)
	iphone.register().Expect(201)
	iphone.register().Expect(200)
	added := s.get(id)
	require.Equal(t, []string{"added_to_wallet", "apple"}, []string{added.At("status"), added.At("wallet_type")})
	require.NotContains(t, added.Body, `"url"`)
	stranger.Get(link).Expect(410)
	stranger.Get(link + "/apple").Expect(410)

	since := iphone.registrations() + "?passesUpdatedSince=" + stranger.Get(iphone.registrations()).Expect(200).At("lastUpdated")
	stranger.Get(since).Expect(204)
	cached := iphone.With("If-Modified-Since", iphone.Get(iphone.passURL()).Header.Get("Last-Modified"))
	cached.Get(iphone.passURL()).Expect(304)
	stranger.Post(iphone.pass.WebServiceURL+"/v1/log", object{"logs": []string{"A sample complaint"}}).Expect(200)

	iphone.JSON("DELETE", iphone.registrations()+"/"+id, nil).Expect(200)
	stranger.Get(s.get(id).At("url")).Expect(200)
	stranger.Get(link).Expect(410)
	require.Equal(t, 2, s.Count("events WHERE type = ?", door.Updated), "adding and removing are both published")

	iphone.register().Expect(201)
	s.api.JSON("DELETE", "/api/3/credentials/"+id, nil).Expect(204)
	s.requireDoor(door.WalletPass, iphone.pass.Barcodes[0].Message, door.Unknown)
	s.RunJobs()
	require.Equal(t, []string{"samplepushtoken"}, s.apple.Pushes())
	require.Equal(t, id, stranger.Get(since).Expect(200).At("serialNumbers.0"))
	cached.Get(iphone.passURL()).Expect(200)
	require.True(t, iphone.latest().Voided)
	s.give(door.WalletPass, "").Expect(201)
}

func TestOpenSSLVerifiesTheDownloadedPass(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("openssl is not installed")
	}
	s, dir := newSite(t).withFakes(provider.Apple), t.TempDir()
	files := s.download(s.give(door.WalletPass, "").At("url")).pass.Files
	for name, content := range map[string][]byte{"signature": files["signature"], "manifest.json": files["manifest.json"], "root.pem": passtest.PEM(s.apple.Authority.Root)} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	command := exec.Command("openssl", "cms", "-verify", "-binary", "-inform", "DER", "-in", "signature", "-content", "manifest.json", "-CAfile", "root.pem", "-purpose", "any")
	command.Dir = dir
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

func TestForgedAndReplayedGoogleCallbacksChangeNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.Google)
	made := s.give(door.WalletPass, "")
	id := made.At("id")
	_, _, err := s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: s.server.URL, Style: webhook.Access})
	require.NoError(t, err)
	s.google.Fail(500)
	s.server.Stranger().Get(made.At("url")+"/google").Expect(502).Shows("Try again", "Add to Google Wallet")
	s.openGoogle(made.At("url"))
	s.callBack(passtest.Callback{ObjectID: id, Event: google.Saved, Forged: true}).Expect(401)
	require.Equal(t, "invited", s.get(id).At("status"))

	save := passtest.Callback{ObjectID: id, Event: google.Saved, Nonce: "once"}
	s.callBack(save).Expect(200)
	require.Equal(t, "google", s.get(id).At("wallet_type"))
	s.callBack(passtest.Callback{ObjectID: id, Event: google.Deleted}).Expect(200)
	s.callBack(save).Expect(409)
	require.Equal(t, "invited", s.get(id).At("status"))
	require.Equal(t, 2, s.Count("webhook_deliveries"), "one for adding the pass, and one for removing it")
}

func TestARedeemedHIDInvitationBecomesANewActiveCredential(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.HID)
	list := fmt.Sprintf("/api/3/people/%d/credentials", s.number)
	nameOnly := s.api.Post("/api/3/people", object{"first_name": "Unmailable"}).At("id")
	s.api.Post("/api/3/people/"+nameOnly+"/credentials", object{"credential_type_id": s.kind(door.HIDMobile)}).Expect(422).At("errors.email")

	invited := s.give(door.HIDMobile, "").Expect(201)
	require.NotContains(t, invited.Body, "invitation_code")
	code := s.hid.Invitations()[0].Code
	require.Contains(t, s.LastMail(s.ada.Email).Text, code)
	require.True(t, s.hid.Redeem(code))
	s.Time.Advance(2 * time.Minute)
	s.catchUp()
	s.get(invited.At("id")).Expect(404)
	require.Equal(t, "active", s.api.Get(list).At("0.status"))
	s.api.JSON("DELETE", list+"/"+s.api.Get(list).At("0.id"), nil).Expect(204)
	s.RunJobs()
	require.False(t, s.hid.Invitations()[0].OpensDoors())

	require.NoError(t, s.Providers.SaveHID(s.Ctx, s.Admin, s.hid.Settings, true))
	again := s.give(door.HIDMobile, "").Expect(201)
	require.Equal(t, s.hid.Invitations()[1].Code, again.At("invitation_code"))
	again.At("invitation_expires_at")
	require.Len(t, s.Inbox(s.ada.Email), 1)
	s.api.JSON("DELETE", list+"/"+again.At("id"), nil).Expect(202)
	s.RunJobs()
	require.False(t, s.hid.Redeem(again.At("invitation_code")))

	s.Time.Set(s.hid.Invitations()[1].Expires)
	s.give(door.HIDMobile, "").Expect(201)
	s.Time.Set(s.hid.Invitations()[2].Expires.Add(time.Minute))
	s.catchUp()
	require.Equal(t, "0", s.api.Get(list).At("#"), "an invitation that ran out makes room for another")
}

func TestHIDIsHeldBackUntilQualifiedAndRetriedUntilItAnswers(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.HID)
	admin := s.server.SignedIn(s.Admin)
	s.require(door.HIDMobile)
	held := s.give(door.HIDMobile, "").Expect(201)
	require.Equal(t, "suspended", held.At("status"))
	require.Empty(t, s.hid.Invitations())

	grant := s.Grant(s.ada, s.safety, nil)
	s.hid.Fail(429, 429, 429, 429, 429, 429, 429, 429)
	require.Error(t, s.Jobs.Drain(s.Ctx))
	admin.Get("/manage/access").Shows("Updates that are failing", "Ada Sample", "HTTP 429")
	s.hid.Fail()
	s.hid.ForgetTokens()
	admin.Form("/manage/access/retry", nil).Follow().Shows("1 update is")
	s.RunJobs()
	require.Equal(t, "invited", s.get(held.At("id")).At("status"))

	s.Revoke(grant.ID)
	s.hid.Fail(500, 500, 500, 500, 500, 500)
	require.Error(t, s.Jobs.Drain(s.Ctx))
	admin.Form("/manage/providers/hid/remove", nil).Expect(409).Shows("still in use")
	s.hid.Fail()
	jobtest.RunScheduled(t, s.Jobs)
	require.Len(t, s.hid.Invitations(), 1)
	require.True(t, s.hid.Invitations()[0].Cancelled)
	require.NotContains(t, admin.Get("/manage/access").Text(), "failing")
}
