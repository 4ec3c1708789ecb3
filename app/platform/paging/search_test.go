package paging_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type thing struct {
	bun.BaseModel `bun:"table:things,alias:t"`
	ID            string `bun:"id,pk"`
	N             int    `bun:"n"`
}

func TestASiftedPageIsThePageOfThePlainQueryWhereverTheMatchesLie(t *testing.T) {
	t.Parallel()
	d := dbtest.New(t)
	_, err := d.Exec("CREATE TABLE things AS SELECT gen_random_uuid() AS id, n FROM generate_series(1, 4000) n; CREATE INDEX ON things (n)")
	require.NoError(t, err)
	const leading = "n > 3985" // these come first, by a search of their own
	for _, search := range []string{"true", "false", "n % 7 = 0", "n % 300 = 0", "n > 3900", "n < 4 OR n > 3980"} {
		var all []int
		require.NoError(t, d.NewRaw("SELECT n FROM things WHERE "+search+" ORDER BY "+leading+" DESC, n").Scan(t.Context(), &all))
		search := func(rows string) paging.Search {
			return paging.Search{
				Rows: d.NewSelect().TableExpr("things AS t").Where(rows), Alias: "t", Order: paging.Ordered("n"),
				Match: func(q *bun.SelectQuery) *bun.SelectQuery { return q.Where(search) },
			}
		}
		for _, offset := range []int{0, 5, 10, 15, 20, max(len(all)-10, 0), len(all), 1_000_000_000} {
			for _, count := range []bool{true, false} {
				var things []thing
				w := paging.Window{Offset: offset, Limit: 10, Count: count}
				list, err := paging.Find(t.Context(), d.NewSelect().Model(&things), &things, w, search(leading), search("NOT "+leading))
				require.NoError(t, err)
				want := append([]int{}, all[min(offset, len(all)):min(offset+10, len(all))]...)
				require.Equal(t, want, slice.Map(list.Items, func(t thing) int { return t.N }), "%s %+v", search, w)
				require.Equal(t, len(all) > offset+10, list.More, "%s %+v", search, w)
				require.Equal(t, list.More && !count, list.AtLeast)
				if list.AtLeast {
					require.Equal(t, offset+11, list.Total, "%s %+v", search, w)
				} else {
					require.Equal(t, len(all), list.Total, "%s %+v", search, w)
				}
			}
		}
	}
}
