package access_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/workflow"
)

const day = 24 * time.Hour

func TestTheDoorReadsTheGrantAndTheDatesLive(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468").Expect(201)
	rule, person := fmt.Sprintf("/api/3/credential_types/%d", s.kind(door.PIN)), fmt.Sprintf("/api/3/people/%d", s.number)
	s.api.JSON("PUT", rule, object{"required_credential": "nothing"}).Expect(422)
	s.api.JSON("PUT", rule, object{"required_credential": "site_safety"}).Expect(200)
	require.Equal(t, "site_safety", s.api.JSON("PUT", rule, object{}).At("required_credential"))
	require.True(t, fault.HasCode(s.Grants.DeleteType(s.Ctx, s.Admin, "site_safety"), grant.InUse))
	s.requireDoor(door.PIN, "2468", door.QualificationMissing)
	s.Grant(s.ada, s.safety, nil)
	s.requireDoor(door.PIN, "2468", door.OK)
	s.Time.Advance(42 * day)
	s.requireDoor(door.PIN, "2468", door.QualificationExpired)
	s.api.JSON("PUT", rule, object{"required_credential": nil}).Expect(200)
	s.api.JSON("PUT", person, object{"valid_from": s.Now().Add(day), "valid_to": s.Now().Add(2 * day)}).Expect(201)
	for _, want := range []door.Reason{door.NotYetValid, door.OK, door.NoLongerValid} {
		s.requireDoor(door.PIN, "2468", want)
		s.Time.Advance(day)
	}
	require.Equal(t, []int{2, 4}, []int{s.Count("events WHERE type = ?", door.DoorPassed), s.Count("events WHERE type = ?", door.DoorRefused)})
}

func TestWrongGuessesShutOneKindForAMinute(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468")
	s.give(door.Card, "2468")
	for i := range door.WrongGuesses.Limit {
		s.requireDoor(door.PIN, "2468", door.OK)
		s.requireDoor(door.PIN, fmt.Sprint(1000+i), door.Unknown)
	}
	require.NotEmpty(t, s.check(door.PIN, "1111").Expect(429).Header.Get("Retry-After"))
	s.check(door.PIN, "2468").Expect(429)
	s.requireDoor(door.Card, "2468", door.OK)
	s.Time.Advance(time.Minute)
	s.requireDoor(door.PIN, "2468", door.OK)
}

func TestOneRevocationEndsEverythingAndAGrantBringsTheDoorsBack(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.Names...)
	s.require(door.Slugs...)
	granted := s.Grant(s.ada, s.safety, nil)
	inWallet := s.ScanInvitation(s.LastToken(s.ada.Email)).Collect().Credential
	public := apptest.Must(s.Verifier.Share(s.Ctx, s.ada, granted.ID, nil))(t)
	work := apptest.Must(s.Workflows.Propose(s.Ctx, s.Admin, workflow.Proposal{
		Title: "Sample", Roles: []workflow.RoleInput{{Key: "crew", Title: "Crew", Required: []string{s.safety.Value}}},
		Steps: []workflow.StepInput{{Title: "First", RoleKey: "crew"}, {Title: "Second", RoleKey: "crew"}},
	}))(t)
	s.give(door.PIN, "2468").Expect(201)
	pass := s.give(door.WalletPass, "").Expect(201)
	iphone, barcode := s.download(pass.At("url")), s.openGoogle(pass.At("url")).Barcode.Value
	iphone.register().Expect(201)
	s.callBack(saved(pass.At("id"))).Expect(200)
	s.give(door.HIDMobile, "").Expect(201)
	require.True(t, s.hid.Redeem(s.hid.Invitations()[0].Code))
	s.Time.Advance(2 * time.Minute)
	s.catchUp()

	stands := func(step int, outcome verification.Outcome, reason door.Reason, state google.State) {
		t.Helper()
		valid := outcome == verification.Valid
		s.requireDoor(door.PIN, "2468", reason)
		s.requireDoor(door.WalletPass, barcode, reason)
		s.requireDoor(door.HIDMobile, s.hid.Invitations()[0].CardNumber, reason)
		require.Equal(t, outcome, apptest.Must(s.Verifier.Verify(s.Ctx, s.Admin, inWallet))(t).Outcome)
		require.Equal(t, outcome, apptest.Must(s.Verifier.Shared(s.Ctx, public))(t).Outcome)
		if _, err := s.Workflows.Claim(s.Ctx, s.ada, work.ID, work.Steps[step].ID); valid {
			require.NoError(t, err)
		} else {
			apptest.RequireFault(t, err, fault.KindForbidden)
		}
		s.RunJobs() // the doors did not wait for this
		require.Equal(t, !valid, iphone.latest().Voided)
		require.Equal(t, state, s.google.Object(pass.At("id")).State)
		require.Equal(t, valid, s.hid.Invitations()[0].OpensDoors())
	}
	stands(0, verification.Valid, door.OK, google.Active)
	s.server.SignedIn(s.Admin).Get("/review/credentials/"+string(granted.ID)+"/revoke").
		Shows("Their PIN stops", "Their wallet pass stops", "HID mobile credential is withdrawn", "The public page", "copy in a wallet")
	pushes := len(s.apple.Pushes())
	s.Revoke(granted.ID)
	stands(1, verification.Revoked, door.QualificationRevoked, google.Expired)
	require.Len(t, s.apple.Pushes(), pushes+1)

	s.Grant(s.ada, s.safety, nil)
	s.requireDoor(door.PIN, "2468", door.OK)
	s.RunJobs()
	require.Equal(t, barcode, iphone.latest().Barcodes[0].Message)
	require.Equal(t, google.Active, s.google.Object(pass.At("id")).State)
	require.Len(t, s.hid.Invitations(), 2)
}

func TestProvidersFollowRenewalExpiryDatesAndRules(t *testing.T) {
	t.Parallel()
	s := newSite(t).withFakes(provider.Google)
	pass := s.give(door.WalletPass, "")
	s.openGoogle(pass.At("url"))
	becomes := func(want google.State) {
		t.Helper()
		s.catchUp()
		require.Equal(t, want, s.google.Object(pass.At("id")).State)
	}
	s.require(door.WalletPass)
	becomes(google.Expired)
	s.Grant(s.ada, s.safety, nil)
	becomes(google.Active)
	s.Time.Advance(35 * day)
	s.Ask(s.ada, s.safety)
	renewed := s.Grant(s.ada, s.safety, nil)
	becomes(google.Active)
	require.Equal(t, renewed.ExpiresAt.UTC().Format(time.RFC3339), s.google.Object(pass.At("id")).ValidTimeInterval.End.Date)
	s.api.JSON("PUT", fmt.Sprintf("/api/3/people/%d", s.number), object{"valid_from": s.Now().Add(day)}).Expect(201)
	becomes(google.Expired)
	s.Time.Advance(10 * day)
	becomes(google.Active)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ada.Person, true))
	becomes(google.Expired)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ada.Person, false))
	becomes(google.Active)
	s.Time.Advance(35 * day)
	becomes(google.Expired)
}

// crowd adds a person for each PIN straight to the tables. Unless they are bare, each also holds the qualification.
func (s *site) crowd(pins []string, bare bool) {
	macs := make([][]byte, len(pins))
	for i, pin := range pins {
		macs[i] = s.Master.MAC("access-value", fmt.Appendf(nil, "%d:%s", s.kind(door.PIN), pin))
	}
	apptest.Must(s.DB.Pool.Exec(s.Ctx, `
		WITH crowd AS (SELECT gen_random_uuid() AS id, mac FROM unnest($3::bytea[]) AS mac),
		people AS (INSERT INTO people (id, org_id, name, first_name, last_name, did, sealed_key, roles, search, created_at, updated_at)
			SELECT id, $1, 'Sample', '', '', id::text, '', '{}', '', now(), now() FROM crowd),
		grants AS (INSERT INTO grants (id, org_id, person_id, type_id, status, source, claims, granted_at, revocation_reason)
			SELECT id, $1, id, $4, 'active', 'direct', '{}', now(), '' FROM crowd WHERE NOT $5)
		INSERT INTO access_credentials (id, org_id, person_id, kind_number, value_mac, link_version, created_at, changed_at)
		SELECT id, $1, id, $2, mac, 0, now(), now() FROM crowd`, string(s.Org.Org.ID), s.kind(door.PIN), macs, string(s.safety.ID), bare))(s.T)
}

func BenchmarkDoorCheckAmong200000People(b *testing.B) {
	s := newSite(b)
	pins := make([]string, 200_000)
	for i := range pins {
		pins[i] = fmt.Sprint(1_000_000 + i)
	}
	s.crowd(pins, false)
	s.require(door.PIN)
	apptest.Must(s.DB.ExecContext(s.Ctx, "ANALYZE"))(b)
	token := apptest.Must(s.Accounts.CreateToken(s.Ctx, s.Admin, account.TokenInput{Name: "Door", Scopes: []account.TokenScope{account.ScopeDoorCheck}}))(b)
	for i := 0; b.Loop(); i++ {
		by := apptest.Must(s.Bearer(s.Ctx, token))(b)
		require.True(b, apptest.Must(s.Doors.Check(s.Ctx, by, s.kind(door.PIN), pins[i*7919%len(pins)]))(b).Granted())
	}
}
