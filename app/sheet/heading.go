package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var remark = regexp.MustCompile(`[(\[].*[)\]]`)

// WithoutRemark drops what a heading has in brackets: "Name (as on your card)".
func WithoutRemark(heading string) string { return remark.ReplaceAllString(heading, "") }

var wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// words splits a heading into keys, also where it is written as managerEmail.
func words(heading string) []string {
	parts := strings.FieldsFunc(wordStart.ReplaceAllString(heading, "$1 $2"), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r)
	})
	for i, part := range parts {
		parts[i] = Key(part)
	}
	return parts
}

func hasWord(heading string, among []string) bool {
	return slices.ContainsFunc(words(heading), func(word string) bool { return slices.Contains(among, word) })
}

var (
	plainEmailHeadings = strings.Fields(`email emailaddress mail mailaddress recipientemail workemail emailadresse emailadres
		adresseemail adressemail courriel correo correoelectronico epost sahkoposti`)
	emailWords = strings.Fields("email emails mail mailaddress emailaddress emailadresse emailadres courriel correo epost sahkoposti")
	negations  = strings.Fields("no not none without missing unknown by via kein keine sans sin")
)

func isPlainEmailHeading(cell string) bool {
	return len(cell) < 40 && slices.Contains(plainEmailHeadings, Key(cell))
}

func mentionsEmail(cell string) bool {
	return isPlainEmailHeading(cell) || len(cell) < 80 && hasWord(cell, emailWords)
}

// isEmailHeading takes "Email" and "Your work e-mail", but not the "no email" that people write in such a column.
func isEmailHeading(cell string) bool {
	return !isAddress(cell) && mentionsEmail(cell) && !hasWord(cell, negations)
}

// NamePart is what a heading says of a person's name.
type NamePart int

// The later of two that both give a whole name is the less sure.
const (
	NoName NamePart = iota
	FullName
	GivenName
	FamilyName
	PlainName // "Name", which beside a given name is the family name
	RoleName  // "Learner" or "User name", which may as well hold ids
)

// Headings that name a person, as keys, in the languages whose dates the reader knows.
var nameParts = map[NamePart][]string{
	FullName: strings.Fields(`fullname displayname firstandlastname firstnamelastname lastnamefirstname firstnameandlastname firstnamesurname firstnameandsurname
		nameandsurname vollstandigername vorundnachname volledigenaam nomcomplet nometprenom prenometnom nombrecompleto nombreyapellidos nomecompleto nomeecognome`),
	GivenName:  strings.Fields("firstname firstnames givenname givennames forename forenames first given fname vorname prenom voornaam nombre nome"),
	FamilyName: strings.Fields("lastname familyname surname last family lname nachname familienname nomdefamille achternaam apellidos apellido cognome sobrenome"),
	PlainName:  strings.Fields("name names naam nom"),
}

var (
	// recipientWords are what people call those on a list.
	recipientWords = strings.Fields(`recipient participant attendee student learner pupil trainee candidate delegate employee worker staff
		member volunteer person holder user respondent registrant teilnehmer teilnehmerin mitarbeiter stagiaire alumno deelnemer`)
	nameFillers = strings.Fields("your the of s please enter what is legal")
)

// NamePartOf judges a heading such as "Student's first name". One about someone else, such as "Manager name", is NoName.
func NamePartOf(heading string) NamePart {
	part := namePartOf(heading)
	if first, _, either := strings.Cut(heading, "/"); either && part == NoName { // "Last name / Family name"
		return namePartOf(first)
	}
	return part
}

// namePurposes begin what a name is wanted for: "Name as it should appear on your certificate".
var namePurposes = strings.Fields("as for on to")

func namePartOf(heading string) NamePart {
	all := words(strings.TrimRight(WithoutRemark(heading), "0123456789 "))
	if at := slices.IndexFunc(all, func(word string) bool { return slices.Contains(namePurposes, word) }); at > 0 && all[at-1] == "name" {
		all = all[:at]
	}
	own := slices.DeleteFunc(slices.Clone(all), func(word string) bool {
		return slices.Contains(recipientWords, strings.TrimSuffix(word, "s")) || slices.Contains(nameFillers, word)
	})
	key := strings.Join(own, "")
	if key == "" && hasWord(WithoutRemark(heading), recipientWords) || Key(WithoutRemark(heading)) == "username" {
		return RoleName
	}
	if key == "name" && slices.Contains(all, "recipient") {
		return FullName
	}
	for part, keys := range nameParts {
		if slices.Contains(keys, key) {
			return part
		}
	}
	return NoName
}

func isNameHeading(cell string) bool { return len(cell) < 80 && NamePartOf(cell) != NoName }

func (r record) cell(position int) string {
	if position < 0 || position >= len(r.cells) {
		return ""
	}
	return r.cells[position]
}

// isTitle reports whether a row has one cell, of words.
func (r record) isTitle() bool {
	filled, values := r.count()
	return filled == 1 && values == 0
}

// isGroupHeading reports whether upper has headings for groups of the columns that lower names.
func isGroupHeading(upper, lower record) bool {
	filled, values := upper.count()
	return values == 0 && len(upper.cells) <= len(lower.cells)+1 && (filled > 1 || filled == 1 && upper.cell(0) == "")
}

// isSubheading reports whether lower names the columns of a group in upper, whose email heading stands over both rows.
func isSubheading(upper, lower record, email int) bool {
	filled, values := lower.count()
	if filled < 2 || values > 0 || lower.cell(email) != "" || lower.cell(0) != "" && !isNameHeading(lower.cell(0)) {
		return false
	}
	for position, cell := range lower.cells {
		if cell != "" && upper.cell(position) == "" {
			return true
		}
	}
	return false
}

// joinHeadings names each column by its lower heading, and adds its group's only where that alone would not tell it from another,
// or the group is about someone else.
func joinHeadings(upper, lower record) record {
	joined := lower
	joined.cells = make([]string, max(len(upper.cells), len(lower.cells)))
	joined.fields = max(upper.fields, lower.fields)
	uses := map[string]int{}
	for _, cell := range lower.cells {
		uses[Key(cell)]++
	}
	group := ""
	for position := range joined.cells {
		own := lower.cell(position)
		if above := upper.cell(position); above != "" {
			group = above
		}
		switch {
		case own == "":
			joined.cells[position] = upper.cell(position)
		case (uses[Key(own)] > 1 || hasWord(group, otherPeople)) && group != "" && group != own:
			joined.cells[position] = group + " " + own
		default:
			joined.cells[position] = own
		}
	}
	return joined
}

// SaysNoEmail reports whether a cell says "no email" or the like, where an address would stand.
func SaysNoEmail(cell string) bool {
	return !isAddress(cell) && mentionsEmail(cell) && hasWord(cell, negations)
}
