package id_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestAnyTextAsAnIDFindsItsRowOrNone(t *testing.T) {
	t.Parallel()
	d, stored := dbtest.New(t), id.New[id.Person]()
	_, err := d.Exec("CREATE TABLE things AS SELECT ?::uuid AS id", stored)
	require.NoError(t, err)
	for given, want := range map[id.Person]bool{
		stored: true, id.Person(strings.ToUpper(string(stored))): true,
		"": false, "nobody": false, "'; --": false, "urn:uuid:" + stored: false, stored + "0": false, id.New[id.Person](): false,
	} {
		var inline, prepared bool
		require.NoError(t, d.NewRaw("SELECT EXISTS (SELECT FROM things WHERE id = ?)", given).Scan(t.Context(), &inline), given)
		require.NoError(t, db.Prepared(d, "SELECT EXISTS (SELECT FROM things WHERE id = $1)", given).Scan(t.Context(), &prepared), given)
		require.Equal(t, [2]bool{want, want}, [2]bool{inline, prepared}, given)
	}
}

func TestAnEmptyIDIsStoredAsNullWhereAColumnAsks(t *testing.T) {
	t.Parallel()
	var isNull bool
	require.NoError(t, dbtest.New(t).NewRaw("SELECT ?::uuid IS NULL", bun.NullZero(id.Person(""))).Scan(t.Context(), &isNull))
	require.True(t, isNull)
}
