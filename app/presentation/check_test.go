package presentation_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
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
