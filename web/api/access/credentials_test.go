package access_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestCreatingAnswersInTheShapeOfEachRoute(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	require.Equal(t, "3", s.api.Get("/api/3/credential_types").Expect(200).At("#"), "HID is listed only once it is set up")
	require.Contains(t, s.give(door.HIDMobile, "").Expect(422).At("errors.credential_type_id.0"), "not set up")

	pin := s.give(door.PIN, "0123").Expect(201)
	require.Equal(t, "0123", pin.At("0.value"))
	require.Equal(t, pin.Body, s.give(door.PIN, "9999").Expect(200).Body)
	pass := s.give(door.WalletPass, "ignored").Expect(201)
	require.Equal(t, "invited", pass.At("status"))
	require.NotContains(t, pass.Body, "value")
	require.Equal(t, pass.Body, s.give(door.WalletPass, "").Expect(200).Body)

	nested := fmt.Sprintf("/api/3/people/%d/credentials", s.number)
	body := object{"credential_type_id": s.kind(door.Card), "value": 70012}
	card := s.api.Post(nested, object{"person_credential": body}).Expect(201).At("id")
	require.Equal(t, card, s.api.Post(nested, object{"person_credential": body}).Expect(409).At("id"))
	require.Equal(t, "70012", s.api.Post(nested, body).Expect(200).At("0.value"))

	page := s.api.Get(nested + "?per_page=2&page=2").Expect(200)
	require.Equal(t, []string{"1", "3", "2"}, []string{page.At("#"), page.Header.Get("Total"), page.Header.Get("Per-Page")})
	s.api.Get(nested + "/" + card).Expect(200)
	s.api.Get("/api/3/people/987654/credentials/" + card).Expect(404)
	s.api.Post(nested, "{").Expect(400)
	s.api.Post(nested, object{}).Expect(422).At("errors.credential_type_id")
	s.api.Post("/api/3/credentials", body).Expect(422).At("errors.person_id")
}

func TestOnlyTheValueOfAPINOrCardCanChange(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for _, bad := range []string{"123", "12345678", "12a4", "**"} {
		s.give(door.PIN, bad).Expect(422).At("errors.value")
	}
	s.give(door.Card, "").Expect(422).At("errors.value")
	id := s.give(door.PIN, "1234").Expect(201).At("0.id")
	path := "/api/3/credentials/" + id
	require.Equal(t, "1234", s.api.JSON("PUT", path, nil).Expect(200).At("value"))
	s.api.JSON("PUT", path, object{"credential_type_id": s.kind(door.Card), "value": "5555"}).Expect(422).At("errors.credential_type_id")
	require.Equal(t, "4321", s.api.JSON("PUT", path, object{"value": "4321", "credential_type_id": s.kind(door.PIN)}).Expect(200).At("value"))
	s.requireDoor(door.PIN, "1234", door.Unknown)
	s.requireDoor(door.PIN, "4321", door.OK)
	s.api.JSON("PUT", "/api/3/credentials/"+s.give(door.WalletPass, "").At("id"), object{"value": "1"}).Expect(422)

	s.api.JSON("DELETE", "/api/3/credential/"+id, nil).Expect(204)
	s.api.JSON("DELETE", path, nil).Expect(404)
	s.requireDoor(door.PIN, "4321", door.Unknown)
}

func TestPeopleAreCreatedFoundChangedAndDisabled(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	made := s.api.Post("/api/3/people", object{
		"first_name": "Mary Ann", "last_name": "van Sample", "email": "mary@example.org", "system_id": "HR-7", "pin": "******", "groups": []int{4}, "valid_to": "2999-01-31",
		"roles": []int{2}, "mobile": "+441632960000", "department": "Stores",
	}).Expect(201)
	path, pin := "/api/3/people/"+made.At("id"), made.At("pin")
	require.Regexp(t, `^\d{6}$`, pin)
	require.Equal(t, "2999-01-31T23:59:59Z", made.At("valid_to"))
	require.Equal(t, []string{"[2]", "+441632960000", "Stores", "true"}, []string{made.At("roles"), made.At("mobile"), made.At("department"), made.At("enabled")})
	require.Equal(t, made.Body, s.api.Get(path).Expect(200).Body)
	for query, want := range map[string]string{"email=MARY@example.org": "1", "system_id=HR-7": "1", "since=2001-01-01T00:00:00+01:00&per_page=1": "3", "since=2999-01-01": "0"} {
		require.Equal(t, want, s.api.Get("/api/3/people?"+query).Expect(200).Header.Get("Total"), query)
	}
	require.Equal(t, "100", s.api.Get("/api/3/people?per_page=999").Header.Get("Per-Page"))
	s.api.Get("/api/3/people?since=soon").Expect(422)
	for field, value := range map[string]any{"pin": pin, "system_id": "HR-7", "email": "mary@example.org", "valid_from": "soon", "department": 7, "groups": "all"} {
		s.api.Post("/api/3/people", object{"first_name": "Twin", field: value}).Expect(422).At("errors." + field)
	}
	require.Equal(t, 3, s.Count("people"))

	changed := s.api.JSON("PUT", path, object{"person": object{"job_title": "Porter", "pin": "****", "valid_to": nil}}).Expect(201)
	require.Equal(t, []string{"van Sample", "Porter", "[4]", "null"}, []string{changed.At("last_name"), changed.At("job_title"), changed.At("groups"), changed.At("valid_to")})
	require.Len(t, changed.At("pin"), 4)
	require.Equal(t, "ok", s.api.JSON("DELETE", path, nil).Expect(200).At("result"))
	s.requireDoor(door.PIN, changed.At("pin"), door.PersonDisabled)
	s.api.JSON("PUT", path, object{"enabled": true, "pin": nil}).Expect(201)
	s.requireDoor(door.PIN, changed.At("pin"), door.OK)
	require.Equal(t, "null", s.api.JSON("PUT", path, object{"pin": ""}).Expect(201).At("pin"))
}

func TestSecretsReachNeitherRowsNorLogs(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.Card, "SAMPLE-CARD").Expect(201)
	s.requireDoor(door.Card, "sample-card", door.OK)
	link := s.give(door.WalletPass, "").At("url")
	code := s.server.Stranger().Get(link).Expect(200).Find("#pass-code").AttrOr("value", "")
	s.requireDoor(door.WalletPass, code, door.OK)
	kept := fmt.Sprint(s.Snapshot()) + s.Logs()
	for _, hidden := range []string{"SAMPLE-CARD", link[len(link)-32:], code} {
		require.NotContains(t, kept, hidden)
		require.NotContains(t, kept, fmt.Sprintf("%x", hidden))
	}
}

func TestEachChangeCommitsWithItsWebhooks(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	heard := make(chan []byte, 10)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // a body cut short fails the checks below
		heard <- body
	}))
	t.Cleanup(receiver.Close)
	for _, style := range []webhook.Style{webhook.Access, webhook.Standard} {
		_, _, err := s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: receiver.URL + "/" + string(style), Events: []webhook.Kind{webhook.AccessCredential}, Style: style})
		require.NoError(t, err)
	}
	var card door.Credential
	expect := func(action string) {
		s.RunJobs()
		require.Len(t, heard, 2)
		for range 2 {
			body := <-heard
			require.True(t, json.Valid(body))
			require.Contains(t, string(body), `"action":"`+action+`"`)
			require.Contains(t, string(body), s.Site.URL("/api/3/credentials/"+string(card.ID)))
			require.NotContains(t, string(body), "SAMPLE")
		}
	}
	s.RequireAtomic(func() (err error) {
		card, _, err = s.Doors.Create(s.Ctx, s.Admin, s.ada.Person, s.kind(door.Card), "SAMPLE-1")
		return err
	}, "access_credentials", "events", "webhook_deliveries", "river_job")
	expect("CREATE")
	s.get(string(card.ID) + "?ack_token=another").Expect(200)
	require.Zero(t, s.Count("webhook_deliveries WHERE acknowledged_at IS NOT NULL"))
	s.get(string(card.ID)).Expect(200)
	require.Equal(t, 1, s.Count("webhook_deliveries WHERE acknowledged_at IS NOT NULL"))
	apptest.Must(s.Doors.Update(s.Ctx, s.Admin, card.ID, "SAMPLE-2"))(t)
	expect("UPDATE")
	apptest.Must(s.Doors.Delete(s.Ctx, s.Admin, card.ID))(t)
	expect("DESTROY")
}

func TestAPersonsOwnAddressesCreateChangeAndListEveryKind(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.HID)
	nested, reader := fmt.Sprintf("/api/3/people/%d/credentials", s.number), s.server.API(s.Admin, account.ScopePeopleRead)
	require.Equal(t, "[]\n", reader.Get(nested).Expect(200).Body)
	var kinds []struct {
		ID          int64
		Label, Slug string
	}
	reader.Get("/api/3/credential_types").Into(&kinds)
	made := map[string]*webtest.Response{}
	for _, kind := range kinds {
		one := s.api.Post(nested, object{"credential_type_id": kind.ID, "value": "1234"}).Expect(201)
		require.Equal(t, fmt.Sprintln(1, s.number, kind.ID, kind.Label), fmt.Sprintln(one.At("#"), one.At("0.person_id"), one.At("0.credential_type_id"), one.At("0.label")))
		require.JSONEq(t, one.At("0"), reader.Get("/api/3/credentials/"+one.At("0.id")).Expect(200).Body)
		made[kind.Slug] = one
	}
	require.Equal(t, []string{"1234", "1234", "invited", "invited"},
		[]string{made["pin"].At("0.value"), made["card"].At("0.value"), made["wallet_pass"].At("0.status"), made["hid_mobile"].At("0.status")})
	require.NotContains(t, made["hid_mobile"].Body, `"value"`)
	listed := reader.Get(nested)
	require.Equal(t, []string{"4", "500"}, []string{listed.At("#"), listed.Header.Get("Per-Page")})
	require.Contains(t, listed.Body, made["wallet_pass"].At("0.url"))
	require.Equal(t, 3, s.Count("events WHERE type = ?", door.LinkShown), "creating, fetching and listing each show the link")

	card := nested + "/" + made["card"].At("0.id")
	reader.JSON("PUT", card, object{"value": "99"}).Expect(403)
	require.Equal(t, "77", s.api.JSON("PUT", card, object{"person_credential": object{"value": "77"}}).Expect(200).At("value"))
	s.api.JSON("PUT", nested+"/"+made["hid_mobile"].At("0.id"), object{"value": "77"}).Expect(422)
	s.api.Post("/api/3/credentials", object{"person_id": 987654, "credential_type_id": s.kind(door.PIN)}).Expect(404)
}
