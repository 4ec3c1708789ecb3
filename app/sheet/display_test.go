package sheet

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestNumbersAndDatesAreShownAsTheirFormatSays(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		code string
		n    float64
		want string
	}{
		{`"FA-"00000`, 417, "FA-00417"}, {"0%", 0.866666, "87%"}, {"0.0%", 0.8665, "86.7%"}, {"#,##0.00", 1234567.891, "1,234,567.89"},
		{`[$£-809]#,##0.00`, 12.5, "£12.50"}, {`0.##\ "h"`, 1.5, "1.5 h"}, {"000-000", 12345, "012-345"}, {"0;(0)", -3, "(3)"},
		{`0;-0;"none"`, 0, "none"}, {"0", 2.5, "3"}, {"# ?/?", 7.5, "7 1/2"}, {"0.0E+00", 1.5, ""},
		{`[>=50]"Pass";"Fail"`, 72, "Pass"}, {`[>=50]"Pass";"Fail"`, 49, "Fail"}, {`[<=9999999]###\-####;\(###\)\ ###\-####`, 2025550123, "(202) 555-0123"},
	} {
		require.Equal(t, c.want, parseDisplay(c.code).number(c.n), c.code)
	}
	require.Equal(t, "90 min", parseFormat(`[mm]" min"`).shown("0.0625", false))
	moment := time.Date(2027, 3, 4, 15, 6, 0, 0, time.UTC)
	for code, want := range map[string]string{
		"mmm yyyy": "Mar 2027", "dd/mm/yy": "04/03/27", `dddd\, d mmmm`: "Thursday, 4 March", "yyyy-mm-dd hh:mm": "2027-03-04 15:06", "h:mm AM/PM": "3:06 PM",
	} {
		require.Equal(t, want, parseDisplay(code).date(moment), code)
	}
}
