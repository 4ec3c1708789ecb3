package door_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
)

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
