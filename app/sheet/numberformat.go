package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberFormat is as much of a cell's format as changes what its number means.
type numberFormat struct {
	date, clock, percent bool
	mask                 string  // such as 00000 or 000-0000, which keeps leading zeros
	display              display // nil where the look depends on the reader's own settings
}

func (w *workbook) loadStyles(t *tags) error {
	custom := map[int]numberFormat{}
	var inFormats, inCells bool
	for t.next() && len(w.styles)+len(custom) < maxStyles {
		id, _ := strconv.Atoi(string(t.attr("numFmtId")))
		switch {
		case string(t.name) == "numFmts":
			inFormats = !t.ends
		case string(t.name) == "cellXfs":
			inCells = !t.ends
		case inFormats && t.is("numFmt"):
			code := t.attr("formatCode")
			custom[id] = parseFormat(strings.ToValidUTF8(string(code[:min(len(code), 255)]), ""))
		case inCells && t.is("xf"):
			format, ok := custom[id]
			if !ok {
				format = builtInFormat(id)
			}
			w.styles = append(w.styles, format)
		}
	}
	return nil
}

// builtInCodes are the numbered formats that look the same everywhere.
var builtInCodes = map[int]string{
	1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy",
	37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)",
}

func builtInFormat(id int) numberFormat {
	switch {
	case builtInCodes[id] != "":
		return parseFormat(builtInCodes[id])
	case id == 22:
		return numberFormat{date: true, clock: true}
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return numberFormat{clock: true}
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return numberFormat{date: true}
	}
	return numberFormat{}
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general|am/pm`)
	elapsedUnit    = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	zeroMask       = regexp.MustCompile(`^0[0 -]*0$`)
)

func parseFormat(code string) numberFormat {
	look := parseDisplay(code)
	code, _, _ = strings.Cut(strings.ToLower(code), ";")
	if code == "general" || code == "" {
		return numberFormat{}
	}
	if mask := strings.NewReplacer(`\`, "", `"`, "").Replace(code); zeroMask.MatchString(mask) {
		return numberFormat{mask: mask}
	}
	bare := formatLiterals.ReplaceAllString(code, "")
	clock := strings.ContainsAny(bare, "hs") || elapsedUnit.MatchString(code)
	return numberFormat{
		date:    strings.ContainsAny(bare, "yd") || !clock && strings.Contains(bare, "m"),
		clock:   clock,
		display: look,
		percent: strings.Contains(bare, "%"),
	}
}

// shown writes a stored number as the sheet shows it, or gives "" if its value will do.
func (f numberFormat) shown(stored string, from1904 bool) string {
	n, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil, f.display == nil, math.IsInf(n, 0), math.IsNaN(n):
		return ""
	case f.date && n >= 1 && n < 2958466:
		return f.display.date(serialDate(n, from1904))
	case f.date || f.clock:
		return f.display.elapsed(n)
	}
	return f.display.number(n)
}

// value writes a stored number as the person entered it, with dates in ISO form.
func (f numberFormat) value(stored string, from1904 bool) string {
	n, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case f.date && n >= 1 && n < 2958466:
		moment := serialDate(n, from1904)
		if !f.clock || moment.Equal(moment.Truncate(24*time.Hour)) {
			return moment.Format(time.DateOnly)
		}
		return moment.Format(time.DateTime)
	case f.clock && n >= 0 && n < 1e5:
		seconds := int(math.Round(n * 86400))
		return strconv.Itoa(seconds/3600) + strings.TrimSuffix(time.Unix(int64(seconds), 0).UTC().Format(":04:05"), ":00")
	case f.percent:
		return significant(n*100) + "%"
	}
	text := stored
	if !isDigits(stored) {
		text = significant(n)
	}
	zeros := strings.Count(f.mask, "0")
	if !isDigits(text) || len(text) > zeros {
		return text
	}
	digits, masked := strings.Repeat("0", zeros-len(text))+text, []byte(f.mask)
	for i, b := range masked {
		if b == '0' {
			masked[i], digits = digits[0], digits[1:]
		}
	}
	return string(masked)
}

// significant keeps the 15 digits that a spreadsheet shows, so that 0.1+0.2 is 0.3.
func significant(n float64) string {
	n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'e', 14, 64), 64)
	return strconv.FormatFloat(n, 'f', -1, 64)
}

func serialDate(serial float64, from1904 bool) time.Time {
	if from1904 {
		serial += 1462
	} else if serial < 60 { // Excel counts a 29 February 1900
		serial++
	}
	const unixEpoch = 25569
	return time.Unix(int64(math.Round((serial-unixEpoch)*86400)), 0).UTC()
}
