package sheet

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestEmailIsTakenOutOfItsWrapping(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][2]string{
		"Ann@Example.ORG;": {"Ann@example.org"}, "mailto:a@example.org?subject=x": {"a@example.org"}, "o’neil@example.org": {"o'neil@example.org"},
		`"Doe, Jane" <j@example.org>`: {"j@example.org", "Doe, Jane"}, "Jane (HR) [mailto:j@example.org]": {"j@example.org", "Jane (HR)"},
		"'j@example.org' <j@example.org>": {"j@example.org"},
		"":                                {}, "ann": {}, "a b@example.org": {}, "a@example.org; b@example.org": {}, "A <a@example.org>, B <b@example.org>": {},
	} {
		address, name, err := ParseEmail(text)
		require.Equal(t, want, [2]string{address, name}, text)
		require.Equal(t, want[0] == "", err != nil, text)
	}
}

func TestNumbersAreReadExactly(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"12,5": "12.5", "1.234,50": "1234.5", "1,234.5": "1234.5", "1\u202f234,5": "1234.5", "1’234.5": "1234.5", "12,34,567": "1234567",
		"1.234.567": "1234567", "0,125": "0.125", "−3": "-3", ".5": "0.5", "12.0": "12", "100": "100", "8.75E+01": "87.5", "1e-3": "0.001", "１２": "12",
		"85 %": "85", "€12,50": "12.5", "9007199254740993": "9007199254740993", "8.00 / 10": "8", "7,5/10": "7.5",
		"": "", "NaN": "", "1,2,3": "", "1.2.3": "", "about 5": "", "1e999": "", "-": "", "e5": "", "1.23457E+15": "",
	} {
		got, err := ParseNumber(text, "")
		require.EqualValues(t, want, got, text)
		require.Equal(t, want == "", err != nil, text)
	}
}

func TestUsualDateSpellingsAreRead(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"2024-01-31", "2024/1/31", "31/01/2024", "1/31/24", "31.01.24", "31. 1. 2024", "31-Jan-24", "Wednesday, January 31st, 2024", "31. Januar 2024",
		"31 de enero de 2024", "2024年1月31日", "20240131", "45322", "2024-01-31T23:30:00-05:00", "1/31/2024 9:05\u202fPM",
		"Mittwoch, 31. Januar 2024", "mercredi 31 janvier 2024", "2024/01/31 2:54:08 PM GMT+5:30", "Wed Jan 31 09:05:00 CET 2024", "31 Jan 2024 at 09:05 (Europe/Dublin)",
	} {
		day, err := ParseDate(text, "")
		require.NoError(t, err, text)
		require.Equal(t, time.Date(2024, 1, 31, 0, 0, 0, 0, time.UTC), day, text)
	}
	for _, text := range []string{"", "2024", "2023-02-29", "31/31/2024", "24-13-32", "Jan 2024", "soon"} {
		_, err := ParseDate(text, DayFirst)
		require.ErrorContains(t, err, "not a date", text)
	}
}

func TestBooleansAreRead(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]bool{"TRUE": true, "Yes": true, "WAHR": true, "0": false, "non": false} {
		got, err := ParseBoolean(text)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	_, err := ParseBoolean("perhaps")
	require.ErrorContains(t, err, "perhaps")
}

func TestDateOrderIsProvedOrAskedNeverGuessed(t *testing.T) {
	t.Parallel()
	const text = "open,day,month,mixed\n01/02/2024,01/02/2024,01/02/2024,01/02/2024\n05/05/2024,13/02/2024,02/13/2024,13/02/2024\n,,,02/13/2024"
	for order, want := range map[DateOrder][]time.Month{"": {0, 2, 1, 0}, DayFirst: {2, 2, 1, 2}, MonthFirst: {1, 2, 1, 1}} {
		file := open(t, text, Options{DateOrder: order})
		for column, month := range want {
			_, question := file.DateOrder(column)
			day, err := file.Date(slices.Collect(file.Rows())[0], column)
			if month == 0 {
				require.ErrorContains(t, question, "(row 2) could be 1 February 2024 or 2 January 2024")
				require.True(t, fault.HasCode(err, CodeAmbiguousDate))
				continue
			}
			require.Equal(t, []any{nil, nil, month}, []any{question, err, day.Month()})
		}
	}
	p := previewOf(t, text, Options{})
	require.Equal(t, map[string]string{"open": "01/02/2024", "day": "2024-02-01", "month": "2024-01-02", "mixed": "01/02/2024"}, p.Rows[0])
	require.Len(t, p.Problems, 2)
}

func TestDecimalMarkIsProvedOrAskedNeverGuessed(t *testing.T) {
	t.Parallel()
	const text = "open;point;comma\n1.234;1.234;1.234\n5;0.5;0,5"
	for mark, want := range map[DecimalMark][]string{"": {"", "1.234", "1234"}, DecimalComma: {"1234", "1.234", "1234"}} {
		file := open(t, text, Options{Decimal: mark})
		for column, number := range want {
			_, question := file.DecimalMark(column)
			got, _ := file.Number(slices.Collect(file.Rows())[0], column)
			require.EqualValues(t, number, got)
			require.Equal(t, number == "", fault.HasCode(question, CodeAmbiguousNumber))
		}
	}
}

func TestPreviewLeavesCodesAlone(t *testing.T) {
	t.Parallel()
	want := map[string]string{"version": "1.10", "phone": "555 123 456", "sort": "12-03-45", "post": "45322", "room": "01.5", "code": "1E5"}
	p := previewOf(t, "version,phone,sort,post,room,code\n1.10,555 123 456,12-03-45,45322,01.5,1E5", Options{})
	require.Equal(t, want, p.Rows[0])
	require.Empty(t, p.Problems)
}
