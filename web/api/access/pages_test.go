package access_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAnAdminRunsTheDoorsFromThePages(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	admin, person, pin := s.server.SignedIn(s.Admin), "/manage/people/"+string(s.ada.Person), fmt.Sprint(s.kind(door.PIN))
	require.Equal(t, "12", admin.Form(person+"/access", webtest.Values("credential_type_id", pin, "value", "12")).Expect(422).Value("value"))
	added := admin.Form(person+"/access", webtest.Values("credential_type_id", pin, "value", "9753186"))
	added.Follow().Shows("9753186")
	admin.Form(person+"/access", webtest.Values("credential_type_id", pin)).Expect(409)
	try := webtest.Values("credential_type_id", pin, "value", "9753186")
	require.Contains(t, admin.Form("/manage/access/check", try).Header.Get("Location"), "#try")
	admin.Get("/manage/access").Shows("The door opens for Ada Sample")

	admin.Form("/manage/access/kinds/"+pin, webtest.Values("required_credential", "site_safety")).Expect(200).Shows("1 person has one without")
	s.requireDoor(door.PIN, "9753186", door.OK)
	admin.Form("/manage/access/kinds/"+pin, webtest.Values("required_credential", "site_safety", "confirmed", "true")).Follow().Shows("Needs Site safety")
	admin.Form(person+"/access/details", webtest.Values("groups", "x")).Expect(422)
	admin.Form(person+"/access/details", webtest.Values("valid_to", "2020-01-01", "job_title", "<b>Porter</b>")).Follow().Shows("Ended on 1 Jan 2020", "<b>Porter</b>")

	page := added.Header.Get("Location")
	require.Len(t, admin.Form(page, webtest.Values("random", "true")).Follow().Find("#secret").Text(), 6)
	admin.Get(page + "/delete").Shows("Delete the PIN of Ada Sample?")
	admin.Form(page+"/delete", nil).Follow().Shows("They have no PIN, card or pass")
}

func TestOnlyHoldersAndAdminsSeeASecretAndOnlyWhenTheyAsk(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	pin, pass := s.give(door.PIN, "9753186").At("0.id"), s.give(door.WalletPass, "")
	s.check(door.PIN, "9753186")
	ada, auditor := s.server.SignedIn(s.ada), s.server.SignedIn(s.Person("audrey", account.Auditor))
	for _, page := range []*webtest.Response{ada.Get("/my/access"), auditor.Get("/manage/people/" + string(s.ada.Person)), auditor.Get("/manage/access")} {
		require.NotRegexp(t, "9753186|/passes/", page.Expect(200).Shows("PIN", "Wallet pass").Body)
	}
	auditor.Get("/my/access/" + pin).Expect(404)
	ada.Get("/my/access/" + pin).Shows("9753186")
	require.Equal(t, 1, s.Count("events WHERE type = ?", door.Shown))
	ada.Get("/my/access/"+pass.At("id")).Follow().Shows("Door pass for Ada Sample", "set up Apple Wallet or Google Wallet")
	s.require(door.WalletPass)
	require.Zero(t, ada.Get(pass.At("url")).Shows("Needs Site safety").Find("#pass-code").Length())
}

func TestProviderSettingsAreCheckedAndExpiryIsAnnounced(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes()
	admin := s.server.SignedIn(s.Admin)
	upload := func(in apple.Settings) *webtest.Response {
		return admin.Upload("/manage/providers/apple", webtest.Values("password", in.Password),
			webtest.File{Field: "certificate", Name: "pass.p12", Content: in.Certificate}, webtest.File{Field: "intermediate", Name: "wwdr.cer", Content: in.Intermediate})
	}
	good := s.apple.Authority.P12Settings(s.Now().Add(20 * day))
	wrong := good
	wrong.Intermediate = passtest.NewAuthority().Intermediate.Raw
	upload(wrong).Expect(422).Shows("intermediate")
	upload(good).Follow().Shows(passtest.PassTypeID, "must upload a new one")
	for _, days := range []int{1, 1, 2} {
		if days == 2 {
			s.Time.Set(s.Now().Add(14 * day))
		}
		require.NoError(t, s.Providers.WarnOfExpiry(s.Ctx))
		require.Len(t, s.Inbox(s.Admin.Email), days)
	}
	s.Time.Reset()

	key := webtest.File{Field: "service_account", Name: "key.json", Content: s.google.Settings.ServiceAccount}
	admin.Upload("/manage/providers/google", webtest.Values("issuer_id", "3388000000000000002"), key).Expect(422)
	admin.Upload("/manage/providers/google", webtest.Values("issuer_id", passtest.IssuerID), key).Follow().Shows(passtest.IssuerID)
	h := s.hid.Settings
	saveHID := func(secret string) *webtest.Response {
		return admin.Form("/manage/providers/hid", webtest.Values(
			"organization_id", h.OrganizationID, "client_id", h.ClientID, "client_secret", secret, "application_id", h.ApplicationID, "part_number", h.PartNumber))
	}
	saveHID("wrong").Expect(422)
	require.NotContains(t, saveHID(h.ClientSecret).Follow().Body, h.ClientSecret)
	saveHID("").Expect(303)
	require.Equal(t, "4", s.api.Get("/api/3/credential_types").At("#"))
	admin.Form("/manage/providers/hid/remove", nil).Follow().Shows("Set up HID Mobile Access")
}

func TestAProcessThatWasGivenNoEndpointsCallsNoProvider(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.server.SignedIn(s.Admin).Form("/manage/providers/hid", nil).Expect(422).Shows("does not connect")
}
