package sheet

import (
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// CodeAmbiguousRecipient marks the question of which column has the recipients' addresses.
const CodeAmbiguousRecipient fault.Code = "ambiguous_recipient"

var (
	// otherPeople mark a column of addresses that are not the recipients' own.
	otherPeople = append(strings.Fields(`manager managers supervisor supervisors boss lead leader foreman mentor coach assessor approver reviewer parent parents
		guardian emergency kin employer company organisation organization sender from cc bcc reply by admin hr owner vorgesetzter responsable`), hostWords...)
	// secondAddresses mark one of their own that comes after the main one.
	secondAddresses = strings.Fields("alternate alternative secondary second backup other previous old personal private home recovery confirm confirmation")
)

// EmailColumn returns the column of the recipients' addresses, or -1 if there is none. It goes by what the columns hold,
// and then by their headings. Where those leave more than one, the error is the question to ask.
func (f *File) EmailColumn() (int, error) {
	var holding, headed []int
	for i, s := range f.surveys {
		if isEmailHeading(f.Columns[i]) {
			headed = append(headed, i)
		}
		repeats := slices.ContainsFunc(holding, func(earlier int) bool { return f.surveys[earlier].digest == s.digest })
		if (s.mostly(s.addresses) || s.addresses > 0 && isEmailHeading(f.Columns[i])) && !repeats {
			holding = append(holding, i)
		}
	}
	own := func(column int) bool { return !hasWord(f.Columns[column], otherPeople) }
	if len(holding) == 0 {
		if at := slices.IndexFunc(headed, own); at >= 0 {
			return headed[at], nil
		}
		return -1, nil
	}
	if !slices.ContainsFunc(holding, own) && slices.ContainsFunc(headed, own) { // theirs is empty, and someone else's is not
		return -1, f.askRecipient(slice.Distinct(append(headed, holding...)))
	}
	for _, prefer := range []func(int) bool{
		own,
		func(column int) bool { return !hasWord(f.Columns[column], secondAddresses) },
		func(column int) bool { return isEmailHeading(f.Columns[column]) },
	} {
		preferred := slices.DeleteFunc(slices.Clone(holding), func(column int) bool { return !prefer(column) })
		if len(preferred) > 0 {
			holding = preferred
		}
	}
	if len(holding) > 1 {
		return -1, f.askRecipient(holding)
	}
	return holding[0], nil
}

func (f *File) askRecipient(columns []int) error {
	names := slice.Map(columns, func(column int) string { return quote(f.Columns[column]) })
	return fault.Invalid("More than one column could hold the recipients' addresses: %s. Choose one.", strings.Join(names, ", ")).WithCode(CodeAmbiguousRecipient)
}

// HoldsNames reports whether a column's cells could be people's names. One headed "User name" must mostly hold two words or more.
func (f *File) HoldsNames(column int) bool {
	s := f.surveys[column]
	if Key(WithoutRemark(f.Columns[column])) == "username" {
		return s.mostly(s.phrases)
	}
	if NamePartOf(f.Columns[column]) == RoleName {
		return s.mostly(s.words)
	}
	return s.filled > 0 && !s.mostly(s.addresses)
}

// HasAddresses reports whether any row has an email address.
func (f *File) HasAddresses() bool {
	return slices.ContainsFunc(f.surveys, func(s survey) bool { return s.addresses > 0 })
}
