package webtest

import (
	"fmt"
	"path"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
)

func init() { dressers = append(dressers, dressAccess) }

func dressAccess(st *Stage) {
	t := st.T
	kinds := apptest.Must(st.Doors.Kinds(st.Ctx, st.Admin))(t)
	pin := kinds.Of(door.PIN).Number
	theirs, _, err := st.Doors.Create(st.Ctx, st.Admin, st.Improver.Person, pin, "4821")
	require.NoError(t, err)
	own, _, err := st.Doors.Create(st.Ctx, st.Admin, st.Admin.Person, pin, "")
	require.NoError(t, err)
	apptest.Must(st.Doors.Check(st.Ctx, st.Admin, pin, "4821"))(t)
	st.Params["access_id"], st.Params["my_access_id"] = string(theirs.ID), string(own.ID)
	st.Params["kind_number"], st.Params["person_number"] = fmt.Sprint(pin), fmt.Sprint(theirs.PersonNumber)

	pass, _, err := st.Doors.Create(st.Ctx, st.Admin, st.Admin.Person, kinds.Of(door.WalletPass).Number, "")
	require.NoError(t, err)
	st.Params["pass_token"] = path.Base(string(apptest.Must(st.Doors.Show(st.Ctx, st.Admin, pass.ID))(t).URL))

	st.Bodies["POST /api/3/credentials"] = fmt.Sprintf(`{"person_id": %d, "credential_type_id": %d}`, theirs.PersonNumber, kinds.Of(door.WalletPass).Number)
	st.Bodies["POST /api/3/access_checks"] = fmt.Sprintf(`{"credential_type_id": %d, "value": "4821"}`, pin)
	st.Bodies["POST /manage/access/check"] = fmt.Sprintf("credential_type_id=%d&value=4821", pin)
}
