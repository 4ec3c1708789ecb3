package sheet

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// An address list is what a mail program's To line holds:
//
//	"Silva, Ana" <ana@example.org>; Berg, Bo <bo@example.org>; cy@example.org
var (
	listedAddress = regexp.MustCompile(`(?i)[<\[(]\s*((?:mailto:)?[^\s<>\[\]()@]+@[^\s<>\[\]()@]+)(?:<mailto:[^<>]*>)?\s*[>\])]|([^\s<>\[\]()@,;"]+@[^\s<>\[\]()@,;"]+)`)
	fieldLabel    = regexp.MustCompile(`(?im)^\s*(to|cc|bcc|an|à|para)\s*:`)
	// otherField is a line of a mail's head that lists no recipient.
	otherField = regexp.MustCompile(`(?i)^\s*(from|sent|date|subject|reply-to|importance|von|gesendet|betreff|de|objet|asunto)\s*:[^\r\n]*`)
)

// maxListGap bounds the search for the next address, so that any other kind of file is soon given up on.
const maxListGap = 2000

type listEntry struct {
	name, address string
	startsLine    bool
}

// eachListed yields the entries of an address list, of which some may be only a name. It returns false at anything that is not part of one.
func eachListed(text []byte, yield func(listEntry) bool) bool {
	for first := true; ; first = false {
		for other := otherField.Find(ahead(text)); other != nil; other = otherField.Find(ahead(text)) {
			text = text[len(other):]
		}
		at := listedAddress.FindSubmatchIndex(ahead(text))
		if at == nil {
			rest := strings.Trim(string(ahead(text)), " \t\r\n,;.")
			lastName := !first && len(text) < maxListGap && bytes.HasPrefix(text, []byte(";")) && !strings.ContainsAny(rest, "\r\n\t")
			if lastName {
				yieldNames(strings.Split(rest, ";"), yield)
			}
			return rest == "" || lastName
		}
		gap, bracketed := string(text[:at[0]]), at[2] >= 0
		entry := listEntry{startsLine: first || strings.ContainsAny(gap, "\r\n")}
		if bracketed {
			entry.address = string(text[at[2]:at[3]])
		} else {
			entry.address = string(text[at[4]:at[5]])
		}
		text = text[at[1]:]
		if !bracketed && listedAddress.Match(displayNameEnd(text)) { // 'ana@example.org' <ana@example.org>
			text = text[len(displayNameEnd(text)):]
			gap = strings.TrimRight(gap, `"`)
		}
		entry.name = strings.Trim(fieldLabel.ReplaceAllString(gap, ""), " \t\r\n,;")
		wrapped := !first && strings.ContainsAny(gap[:min(len(gap), 2)], ",;")
		if entry.name != "" && !bracketed || strings.Contains(entry.name, "\t") || strings.ContainsAny(entry.name, "\r\n") && !wrapped {
			return false
		}
		names := []string{entry.name}
		if wrapped {
			names = splitNames(entry.name, gap[0])
		} else if strings.Contains(entry.name, ";") {
			return false
		}
		entry.name = tidyName(names[len(names)-1])
		if !yieldNames(names[:len(names)-1], yield) || !yield(entry) {
			return true
		}
	}
}

func ahead(text []byte) []byte { return text[:min(len(text), maxListGap)] }

func tidyName(name string) string { return strings.Trim(strings.Join(strings.Fields(name), " "), `"'`) }

// splitNames parts the name before an address from those before it that have none. Where commas part the people,
// "Bo Berg, Cy Dunn" is two of them and "Berg, Bo" is one.
func splitNames(text string, separator byte) []string {
	if strings.HasPrefix(text, `"`) {
		return []string{text}
	}
	byComma := strings.Split(text, ",")
	if separator == ',' && !slices.ContainsFunc(byComma, func(name string) bool { return len(strings.Fields(name)) < 2 }) {
		return byComma
	}
	return strings.Split(text, ";")
}

func yieldNames(names []string, yield func(listEntry) bool) bool {
	for _, name := range slice.Map(names, tidyName) {
		if name != "" && !yield(listEntry{name: name}) {
			return false
		}
	}
	return true
}

// quotedCell is how a CSV file has a name with a comma: the quotes take in the address too.
var quotedCell = regexp.MustCompile(`>"`)

var bracketedNext = regexp.MustCompile(`^"? ?<[^<>]+>`)

// displayNameEnd is the address in brackets that follows one which stood in for a name, or nothing.
func displayNameEnd(text []byte) []byte { return bracketedNext.Find(ahead(text)) }

// isAddressList reports whether text is one, and is not as well read as a table: it has several people on a line, or a name with a comma.
func isAddressList(text []byte) bool {
	var perLine []int
	var named, comma bool
	whole := eachListed(text, func(e listEntry) bool {
		if e.startsLine || len(perLine) == 0 {
			perLine = append(perLine, 0)
		}
		perLine[len(perLine)-1]++
		named, comma = named || e.name != "", comma || strings.Contains(e.name, ", ")
		return true
	})
	if !whole || len(perLine) == 0 {
		return false
	}
	several, even := false, len(perLine) > 1
	for _, n := range perLine {
		several, even = several || n > 1, even && n == perLine[0]
	}
	// Lines with the same number of bare addresses are columns, such as a worker's and their manager's.
	return several && (named || !even) || comma && !quotedCell.Match(ahead(text))
}

func addressListSource(text []byte) source {
	return func(yield func(record) bool) (err error) {
		var r record
		eachListed(text, func(e listEntry) bool {
			r = record{number: r.number + 1, cells: r.cells[:0]}
			if strings.EqualFold(e.name, e.address) {
				e.name = ""
			}
			err = errors.Join(r.set(0, []byte(e.name)), r.set(1, []byte(e.address)))
			return err == nil && yield(r)
		})
		return err
	}
}
