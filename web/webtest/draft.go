package webtest

import (
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
)

// Draft adds a checked batch of the admin's that has not been sent, and returns its path. One of its rows has a problem.
func (st *Stage) Draft() string {
	st.T.Helper()
	file := &batch.Upload{Name: "draft.csv", Content: strings.NewReader("email\ndraft@example.org\nbad\n")}
	draft := apptest.Must(st.Batches.Begin(st.Ctx, st.Admin, batch.Start{Type: st.Kind.Value, File: file}))(st.T)
	require.NoError(st.T, st.Batches.Check(st.Ctx, st.Admin, draft.ID, draft.Name, draft.Plan))
	return "/manage/batches/" + string(draft.ID)
}
