package sheet

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
)

// An address list is what a mail program's To line holds:
//
//	"Silva, Ana" <ana@example.org>; Berg, Bo <bo@example.org>; cy@example.org
var (
	listedAddress = regexp.MustCompile(`(?i)[<\[(]\s*((?:mailto:)?[^\s<>\[\]()@]+@[^\s<>\[\]()@]+)\s*[>\])]|([^\s<>\[\]()@,;"]+@[^\s<>\[\]()@,;"]+)`)
	fieldLabel    = regexp.MustCompile(`(?im)^\s*(to|cc|bcc|an|à|para)\s*:`)
)

// maxListGap bounds the search for the next address, so that any other kind of file is soon given up on.
const maxListGap = 2000

type listEntry struct {
	name, address string
	startsLine    bool
}

// eachListed yields the entries of an address list. It returns false at anything that is not part of one.
func eachListed(text []byte, yield func(listEntry) bool) bool {
	for first := true; len(bytes.Trim(text[:min(len(text), maxListGap)], " \t\r\n,;.")) > 0; first = false {
		at := listedAddress.FindSubmatchIndex(text[:min(len(text), maxListGap)])
		if at == nil {
			return false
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
		if entry.name != "" && !bracketed || strings.ContainsAny(entry.name, ";\t") || strings.ContainsAny(entry.name, "\r\n") && !wrapped {
			return false
		}
		entry.name = strings.Trim(strings.Join(strings.Fields(entry.name), " "), `"'`)
		if !yield(entry) {
			break
		}
	}
	return true
}

var bracketedNext = regexp.MustCompile(`^"? ?<[^<>]+>`)

// displayNameEnd is the address in brackets that follows one which stood in for a name, or nothing.
func displayNameEnd(text []byte) []byte { return bracketedNext.Find(text[:min(len(text), maxListGap)]) }

// isAddressList reports whether text is one, and is not as well read as a table: it has several people on a line, or a name with a comma.
func isAddressList(text []byte) bool {
	var perLine []int
	var named, comma bool
	whole := eachListed(text, func(e listEntry) bool {
		if e.startsLine {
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
	return several && (named || !even) || comma && !bytes.Contains(text, []byte(`"`))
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
