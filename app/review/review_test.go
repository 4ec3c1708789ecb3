package review_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
)

type scene struct {
	*apptest.Org
	kind      grant.Type
	ines, ada account.Actor
}

func newScene(t *testing.T, edits ...func(*grant.TypeInput)) scene {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind := o.Type("first_aid", edits...)
	return scene{o, kind, o.Issuer("ines", kind), o.Person("ada", account.Improver)}
}

func (s scene) decide(by account.Actor, r review.Request, status review.Status) error {
	_, err := s.Reviews.Decide(s.Ctx, by, r.ID, review.Decision{Status: status})
	return err
}

func (s scene) ask() error {
	_, err := s.Reviews.Ask(s.Ctx, s.ada, review.Asking{Type: s.kind.Value})
	return err
}

func TestParallelRequestsAndDecisionsHaveOneWinner(t *testing.T) {
	s := newScene(t)
	apptest.RequireOneWinner(t, 8, func(int) error { return s.ask() })
	r := apptest.Must(s.Reviews.History(s.Ctx, s.ada, s.ada.Person))(t)[0]
	apptest.RequireOneWinner(t, 8, func(i int) error { return s.decide(s.ines, r, []review.Status{review.Approved, review.Denied}[i%2]) })
	require.Equal(t, s.Count("requests WHERE status = 'approved'"), s.Count("grants"))
	require.Len(t, s.Inbox(s.ada.Email), 1)
}

func TestParallelDirectGrantsGiveOneGrantAndOneMail(t *testing.T) {
	s := newScene(t)
	for _, err := range apptest.Race(6, func(int) error {
		_, _, err := s.Reviews.Grant(s.Ctx, s.ines, s.ada.Person, s.kind.Value, review.Giving{})
		return err
	}) {
		require.NoError(t, err)
	}
	require.Equal(t, 1, s.Count("grants"))
	require.Len(t, s.Inbox(s.ada.Email), 1)
}

func TestChangeItsEventAndItsJobsCommitTogetherOrNotAtAll(t *testing.T) {
	s := newScene(t)
	s.RequireAtomic(s.ask, "requests", "events", "mail_messages", "river_job")
	r := apptest.Must(s.Reviews.History(s.Ctx, s.ada, s.ada.Person))(t)[0]
	s.RequireAtomic(func() error { return s.decide(s.ines, r, review.Approved) }, "grants", "offers", "invitations", "events", "mail_messages", "river_job")
	s.ScanInvitation(s.LastToken(s.ada.Email)).Collect()
	s.RequireAtomic(func() error {
		_, err := s.Grants.RevokeHeld(s.Ctx, s.ines, s.ada.Person, s.kind.Value, grant.Act{Reason: "A reason"})
		return err
	}, "events", "event_notes", "mail_messages", "river_job")
}

func TestRequestGoesToItsIssuersAndOtherwiseToTheAdmins(t *testing.T) {
	s := newScene(t)
	other := s.Type("power_tools")
	theo := s.Issuer("theo", other)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, theo.Person, true))

	r := s.Ask(s.ada, s.kind)
	require.Contains(t, s.LastMail(s.ines.Email).Text, string(r.ID))
	require.Contains(t, s.LastMail(s.ines.Email).Text, s.ada.Email)
	require.Empty(t, s.Inbox(s.Admin.Email))

	s.Ask(s.ada, other)
	require.Equal(t, "Ada Sample requests Power tools", s.LastMail(s.Admin.Email).Subject)
	require.Empty(t, s.Inbox(theo.Email))
	require.Len(t, s.Inbox(s.ines.Email), 1)
}

func TestIssuerNeverActsForThemselves(t *testing.T) {
	s := newScene(t)
	both := account.Access{Roles: []account.Role{account.Issuer, account.Improver}, Scopes: []id.Type{s.kind.ID}}
	require.NoError(t, s.Accounts.SetAccess(s.Ctx, s.Admin, s.ines.Person, both))
	ines := s.Actor(s.ines.Person)
	r := s.Ask(ines, s.kind)
	require.NotEmpty(t, s.Inbox(s.Admin.Email), "nobody else covers the type")
	require.Zero(t, apptest.Must(s.Reviews.Waiting(s.Ctx, ines, 10))(t))
	apptest.RequireFault(t, s.decide(ines, r, review.Approved), fault.KindForbidden)
	_, _, err := s.Reviews.Grant(s.Ctx, ines, ines.Person, s.kind.Value, review.Giving{})
	apptest.RequireFault(t, err, fault.KindForbidden)

	require.NoError(t, s.decide(s.Admin, r, review.Approved))
	_, err = s.Grants.RevokeHeld(s.Ctx, ines, ines.Person, s.kind.Value, grant.Act{})
	apptest.RequireFault(t, err, fault.KindForbidden)
}

func TestIssuerCorrectsClaimsAndMustSupplyTheRequiredOnes(t *testing.T) {
	s := newScene(t, apptest.WithClaims(
		grant.Definition{Name: "hours", Type: grant.Number, Required: true, Ask: true},
		grant.Definition{Name: "grade", Required: true},
	))
	apptest.RequireField(t, s.ask(), "claims.hours")
	_, err := s.Reviews.Ask(s.Ctx, s.ada, review.Asking{Type: s.kind.Value, Claims: grant.Claims{"hours": []byte("9"), "grade": []byte(`"A"`)}})
	apptest.RequireField(t, err, "claims") // a requester cannot grade themselves

	r := apptest.Must(s.Reviews.Ask(s.Ctx, s.ada, review.Asking{Type: s.kind.Value, Claims: grant.Claims{"hours": []byte("9")}}))(t)
	apptest.RequireField(t, s.decide(s.ines, r, review.Approved), "claims.grade")
	r = apptest.Must(s.Reviews.Decide(s.Ctx, s.ines, r.ID, review.Decision{Status: review.Approved, Giving: review.Giving{Claims: grant.Claims{"hours": []byte("8"), "grade": []byte(`"B"`)}}}))(t)
	require.Equal(t, grant.Claims{"hours": []byte("8"), "grade": []byte(`"B"`)}, apptest.Must(s.Grants.Grant(s.Ctx, s.ines, r.GrantID))(t).Claims)
	require.Equal(t, grant.Claims{"hours": []byte("9")}, r.Claims, "the request keeps what was asked")
}

func TestDecidingManySkipsWhatItCannotDecide(t *testing.T) {
	s := newScene(t)
	outside := s.Ask(s.ada, s.Type("power_tools"))
	requests := []review.Seen{{ID: s.Ask(s.ada, s.kind).ID}, {ID: outside.ID}, {ID: s.Ask(s.Person("ben", account.Improver), s.kind).ID}}
	decided, skipped, err := s.Reviews.DecideMany(s.Ctx, s.ines, requests, review.Approved, "Well done")
	require.NoError(t, err)
	require.Equal(t, 2, decided)
	require.Len(t, skipped, 1)
	require.Equal(t, outside.ID, skipped[0].Request)
	require.Contains(t, s.LastMail("ben@example.org").Text, "Well done")
}

func TestRevocationEndsTheCopiesOfWhatWasRenewedAndEveryWayBack(t *testing.T) {
	s := newScene(t, apptest.ValidFor(60))
	old := s.Grant(s.ada, s.kind, nil)
	s.ScanInvitation(s.LastToken(s.ada.Email)).Collect()
	require.Contains(t, apptest.RequireFault(t, s.ask(), fault.KindConflict).Error(), "You can renew it from")

	s.Time.Advance(31 * 24 * time.Hour)
	r := s.Ask(s.ada, s.kind)
	require.True(t, r.Renewal)
	require.NoError(t, s.decide(s.ines, r, review.Approved))
	grants := apptest.Must(s.Grants.History(s.Ctx, s.ada, s.ada.Person))(t)
	require.Equal(t, []grant.Status{grant.Active, grant.Superseded}, slice.Map(grants, func(g grant.Grant) grant.Status { return g.Status }))
	require.Equal(t, old.ID, grants[0].Renews)
	require.Zero(t, s.Count("status_entries WHERE revoked"), "the old copy stays good until the new one is in the wallet")

	link := s.LastToken(s.ada.Email)
	halfway := s.ScanInvitation(link)
	accessToken := apptest.Must(halfway.Exchange(""))(t)
	s.Offer(s.kind, "ADA@example.org", nil)
	unrelated := s.Offer(s.kind, "ben@example.org", nil)

	s.Revoke(grants[0].ID)
	require.Zero(t, s.Count("status_entries WHERE NOT revoked"))
	require.Zero(t, s.Count("offers WHERE status <> 'revoked' AND id <> ?", unrelated.ID))
	require.Equal(t, 1, s.Count("offers WHERE status = 'ready_to_claim'"))
	require.Equal(t, invitation.Revoked, apptest.Must(s.Invitations.Redeem(s.Ctx, link, issuance.Final))(t).Status())
	_, err := halfway.CollectWith(accessToken)
	require.True(t, fault.HasCode(err, issuance.RequestDenied), "%v", err)
	require.Contains(t, s.LastMail(s.ada.Email).Text, "Sample reason")
}

func TestDatabaseRefusesToChangeAnEvent(t *testing.T) {
	s := newScene(t)
	for _, statement := range []string{"UPDATE events SET type = 'x'", "DELETE FROM events", "TRUNCATE events"} {
		_, err := s.DB.ExecContext(s.Ctx, statement)
		require.ErrorContains(t, err, "append-only")
	}
}

func TestDisabledPersonsRequestCanBeDeniedButNotApproved(t *testing.T) {
	s := newScene(t)
	r := s.Ask(s.ada, s.kind)
	require.NoError(t, s.Accounts.SetDisabled(s.Ctx, s.Admin, s.ada.Person, true))
	require.ErrorContains(t, s.decide(s.ines, r, review.Approved), "Ada Sample is disabled.")
	require.NoError(t, s.decide(s.ines, r, review.Denied))
}

func TestCatalogueOffersATypeExactlyWhenARequestWouldBeTaken(t *testing.T) {
	s := newScene(t, apptest.ValidFor(100))
	canAsk := func() bool { return apptest.Must(s.Reviews.Catalogue(s.Ctx, s.ada))(t)[0].CanAsk() }
	requireRefused := func() {
		t.Helper()
		require.False(t, canAsk())
		apptest.RequireFault(t, s.ask(), fault.KindConflict)
	}
	require.True(t, canAsk())
	r := s.Ask(s.ada, s.kind)
	requireRefused()
	require.NoError(t, s.decide(s.ines, r, review.Approved))
	requireRefused()
	s.Time.Advance(95 * 24 * time.Hour)
	require.True(t, canAsk())
	require.True(t, s.Ask(s.ada, s.kind).Renewal)
}
