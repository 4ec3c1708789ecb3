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
	otherPeople = append(strings.Fields(`manager managers mgr supervisor supervisors boss lead leader foreman mentor coach assessor approver reviewer referee
		parent parents guardian emergency kin employer organisation organization sender from cc bcc reply by admin hr owner buyer purchaser billing invoice
		vorgesetzter responsable`), hostWords...)
	// secondAddresses mark one of their own that comes after the main one.
	secondAddresses = strings.Fields("alternate alternative secondary second backup other previous old personal private home recovery confirm confirmation")
	// ownAddresses may stand in the heading of their main one.
	ownAddresses = slices.Concat(emailWords, recipientWords, nameFillers, strings.Fields("e address addresses work business primary main contact column username name login upn id"))
)

// owner is whose addresses a heading says that its column has. The earlier is the likelier to be the recipient's.
type owner int

const (
	ownMain owner = iota
	ownSecond
	unknownOwner // the heading has a word that could name someone else
	someoneElse
)

func ownerOf(heading string) owner {
	unknown := func(word string) bool {
		word = strings.TrimRight(word, "0123456789")
		return len(word) > 1 && !slices.Contains(ownAddresses, word) && !slices.Contains(secondAddresses, word)
	}
	switch {
	case isPlainEmailHeading(heading):
		return ownMain
	case hasWord(heading, otherPeople):
		return someoneElse
	case slices.ContainsFunc(words(WithoutRemark(heading)), unknown):
		return unknownOwner
	case hasWord(heading, secondAddresses):
		return ownSecond
	}
	return ownMain
}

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
	theirs := func(column int) bool { return ownerOf(f.Columns[column]) != someoneElse }
	if len(holding) == 0 {
		if at := slices.IndexFunc(headed, theirs); at >= 0 {
			return headed[at], nil
		}
		return -1, nil
	}
	if !slices.ContainsFunc(holding, theirs) && slices.ContainsFunc(headed, theirs) { // theirs is empty, and someone else's is not
		return -1, f.askRecipient(slice.Distinct(append(headed, holding...)))
	}
	likeliest := slices.Min(slice.Map(holding, func(column int) owner { return ownerOf(f.Columns[column]) }))
	if likeliest <= ownSecond { // a heading that is not understood never wins by default
		holding = slices.DeleteFunc(holding, func(column int) bool { return ownerOf(f.Columns[column]) != likeliest })
		if both := slices.DeleteFunc(slices.Clone(holding), func(column int) bool { return !slices.Contains(headed, column) }); len(both) > 0 {
			holding = both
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

// IsSomeoneElses reports whether a heading is about a manager, a parent or the like.
func IsSomeoneElses(heading string) bool { return ownerOf(heading) == someoneElse }

// warnOfOthersAddresses is for a file whose only addresses seem not to be those of its people.
func (f *File) warnOfOthersAddresses() {
	column, _ := f.EmailColumn() // a question is asked by whoever needs its answer
	if column >= 0 && IsSomeoneElses(f.Columns[column]) {
		f.warn(0, f.Columns[column], "The only addresses are under %s. Check that they are the people's own.", quote(f.Columns[column]))
	}
}

// HasAddresses reports whether any row has an email address.
func (f *File) HasAddresses() bool {
	return slices.ContainsFunc(f.surveys, func(s survey) bool { return s.addresses > 0 })
}
