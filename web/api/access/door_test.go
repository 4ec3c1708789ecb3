package access_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/workflow"
)

const day = 24 * time.Hour

func TestOnlyAnExplicitNullLiftsADoorRule(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468").Expect(201)
	rule, person := fmt.Sprintf("/api/3/credential_types/%d", s.kind(door.PIN)), fmt.Sprintf("/api/3/people/%d", s.number)
	s.api.JSON("PUT", rule, object{"required_credential": "nothing"}).Expect(422)
	s.api.JSON("PUT", rule, object{"required_credential": "site_safety"}).Expect(200)
	require.Equal(t, "site_safety", s.api.JSON("PUT", rule, object{}).At("required_credential"))
	s.requireDoor(door.PIN, "2468", door.QualificationMissing)
	s.api.JSON("PUT", rule, object{"required_credential": nil}).Expect(200)
	s.requireDoor(door.PIN, "2468", door.OK)
	s.api.JSON("PUT", person, object{"valid_from": s.Now().Add(day), "valid_to": s.Now().Add(2 * day)}).Expect(201)
	s.requireDoor(door.PIN, "2468", door.NotYetValid)
}

func TestThrottledDoorCheckSaysWhenToTryAgain(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for i := range door.WrongGuesses.Limit {
		s.requireDoor(door.PIN, fmt.Sprint(1000+i), door.Unknown)
	}
	require.NotEmpty(t, s.check(door.PIN, "1111").Expect(429).Header.Get("Retry-After"))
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
