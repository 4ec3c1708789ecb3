package fault

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// FieldError blames one input, by the name it has in forms.
type FieldError struct {
	Field   string
	Message message.Message
}

// Field refuses the value of one input.
func Field(field string, key message.Key, args ...any) *Error {
	m := message.New(key, args...)
	return &Error{Kind: KindInvalid, Message: m, Fields: []FieldError{{field, m}}}
}

// Check gathers every problem of an input, so that a person can mend them all at once.
type Check struct {
	fields []FieldError
	kind   Kind // set when a problem is a limit, which outranks plain invalid input
}

// Merge notes the problems of another check's fault. It ignores nil.
func (c *Check) Merge(err error) {
	e := As(err)
	if e == nil {
		return
	}
	c.fields = append(c.fields, e.Fields...)
	if e.Kind != KindInvalid {
		c.kind = e.Kind
	}
}

// Add notes a problem with field.
func (c *Check) Add(field string, key message.Key, args ...any) {
	c.fields = append(c.fields, FieldError{field, message.New(key, args...)})
}

// Err returns the problems as one invalid fault, or nil.
func (c *Check) Err() error {
	if len(c.fields) == 0 {
		return nil
	}
	messages := make([]message.Message, len(c.fields))
	for i, f := range c.fields {
		messages[i] = f.Message
	}
	return &Error{Kind: cmp.Or(c.kind, KindInvalid), Message: message.Join(messages...), Fields: c.fields}
}

// Required checks and trims a single line that must be given.
func (c *Check) Required(field string, noun Noun, value string, limit int, place ...any) string {
	value = c.Line(field, noun, value, limit, place...)
	if value == "" {
		c.Add(field, noun.missing(), place...)
	}
	return value
}

// Line checks and trims an optional single line of at most limit characters. A pasted link loses its token.
func (c *Check) Line(field string, noun Noun, value string, limit int, place ...any) string {
	return secret.WithoutLinks(c.Secret(field, noun, value, limit, place...))
}

// Secret is Line for a value that is to be sealed, and so is kept as it is.
func (c *Check) Secret(field string, noun Noun, value string, limit int, place ...any) string {
	value = c.text(field, noun, value, limit, place)
	if strings.Contains(value, "\n") {
		c.Add(field, noun.notOneLine(), place...)
	}
	return value
}

// Text checks and trims optional text of at most limit characters. Others will read it, so any token is taken out.
func (c *Check) Text(field string, noun Noun, value string, limit int, place ...any) string {
	return secret.Redact(c.text(field, noun, value, limit, place))
}

func (c *Check) text(field string, noun Noun, value string, limit int, place []any) string {
	value = strings.TrimSpace(strings.ReplaceAll(value, "\r\n", "\n"))
	switch {
	case !IsText(value):
		c.Add(field, noun.notText(), place...)
	case utf8.RuneCountInString(value) > limit:
		c.Add(field, noun.tooLong(), append(slices.Clone(place), limit)...)
	}
	return value
}

// IsText reports whether s is UTF-8 with no control character but tab and newline.
// Postgres refuses NUL, and JSON-LD libraries disagree about the others.
func IsText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return unicode.IsControl(r) && r != '\t' && r != '\n'
	})
}

// Blame lays a refusal at a field, unless it names its own.
func Blame(field string, err error) error {
	refusal := As(err)
	if refusal == nil || len(refusal.Fields) > 0 {
		return err
	}
	blamed := *refusal
	blamed.Fields = []FieldError{{Field: field, Message: refusal.Message}}
	return &blamed
}
