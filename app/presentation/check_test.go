package presentation_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/db"
)

func TestACheckEndsWithTimeRefusalsOrItsInvitation(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind, invitation := s.Type("first_aid"), id.New[id.Invitation]()
	guessed, late := s.ask(kind), s.ask(kind)
	for range presentation.MaxRefusals {
		require.Equal(t, "malformed", s.respond(guessed, []byte("nonsense")).Expect(400).At("error"))
	}
	withdrawn := apptest.Must(db.InTx(s.Ctx, s.DB, func(tx bun.Tx) (presentation.Started, error) {
		c, err := s.Presentations.Start(s.Ctx, tx, s.Admin.Source(), presentation.Asking{Type: kind.ID, Invitation: invitation})
		return c, errors.Join(err, s.Presentations.Withdraw(s.Ctx, tx, invitation))
	}))(t)
	require.Equal(t, withdrawn.ID, apptest.Must(s.Presentations.Latest(s.Ctx, s.DB, invitation))(t).ID)
	for _, c := range []presentation.Started{guessed, withdrawn} {
		require.Equal(t, "request_ended", s.respond(c, nil).Expect(400).At("error"))
	}
	s.Time.Set(time.Now().Add(presentation.Life))
	s.server.Stranger().Get(s.requestPath(late)).Expect(400)
	require.Equal(t, presentation.Expired, s.result(late).Status)
}

// askFor starts a check as an invitation does.
func (s site) askFor(invitation id.Invitation, t grant.Type) presentation.Started {
	return apptest.Must(db.InTx(s.Ctx, s.DB, func(tx bun.Tx) (presentation.Started, error) {
		return s.Presentations.Start(s.Ctx, tx, s.Admin.Source(), presentation.Asking{Type: t.ID, Invitation: invitation})
	}))(s.T)
}

func TestTheListFiltersByStatusAndLeavesOutUnansweredInvitations(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind := s.Type("first_aid")
	expired, refused := s.ask(kind), s.ask(kind)
	s.respond(refused, []byte("nonsense")).Expect(400)
	s.Time.Advance(presentation.Life)
	waiting := s.ask(kind)
	s.askFor(id.New[id.Invitation](), kind)
	for status, want := range map[presentation.Status][]presentation.CheckID{
		"": {waiting.ID, refused.ID, expired.ID}, presentation.Passed: {},
		presentation.Waiting: {waiting.ID}, presentation.Refused: {refused.ID}, presentation.Expired: {expired.ID},
	} {
		list := apptest.Must(s.Presentations.List(s.Ctx, s.Admin, presentation.Filter{Status: status}, paging.Window{Limit: 10}))(t)
		require.Equal(t, want, slice.Map(list.Items, func(c presentation.Check) presentation.CheckID { return c.ID }), status)
	}
	_, err := s.Presentations.List(s.Ctx, s.Admin, presentation.Filter{Status: "lost"}, paging.Window{Limit: 10})
	apptest.RequireField(t, err, "status")
}

func TestTheSweepForgetsOnlyTheUnansweredChecksOfInvitations(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind, invitation := s.Type("first_aid"), id.New[id.Invitation]()
	unanswered, answered := s.askFor(invitation, kind), s.askFor(invitation, kind)
	s.respond(answered, []byte("nonsense")).Expect(400)
	s.ask(kind)
	s.Time.Advance(48 * time.Hour)
	require.NoError(t, s.Presentations.Sweep(s.Ctx))
	require.Equal(t, 2, s.Count("presentation_checks"))
	require.Zero(t, s.Count("presentation_checks WHERE id = ?", unanswered.ID))
}

func TestAnInvitationSeesOnlyItsOwnChecks(t *testing.T) {
	t.Parallel()
	s := start(t)
	invitation := id.New[id.Invitation]()
	own := s.askFor(invitation, s.Type("first_aid"))
	require.Equal(t, own.ID, apptest.Must(s.Presentations.OfInvitation(s.Ctx, invitation, own.ID))(t).ID)
	_, err := s.Presentations.OfInvitation(s.Ctx, id.New[id.Invitation](), own.ID)
	apptest.RequireFault(t, err, fault.KindNotFound)
}
