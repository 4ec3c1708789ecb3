package message

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Key is a whole sentence or label in English, with fmt's verbs for its arguments. It must be a constant.
type Key string

// Message is a key and its arguments. The zero value says nothing.
type Message struct {
	Key  Key
	Args []any

	// singular is set for a sentence that counts something. Its first argument is then that Number.
	singular Key
}

// Translatable is a value that each language puts in its own way. Any argument of a message may be one.
type Translatable interface {
	In(*Language) string
}

// New returns a message.
func New(key Key, args ...any) Message { return Message{Key: key, Args: args} }

// Plural returns a message whose wording depends on n, which is its first argument. Its key is the plural form.
func Plural[N ~int | ~int32 | ~int64](n N, singular, plural Key, args ...any) Message {
	return Message{Key: plural, Args: append([]any{Number(n)}, args...), singular: singular}
}

// Verbatim is text that no catalogue can have: what a person typed, or what another system answered.
func Verbatim(text string) Message { return New("%s", text) }

// Join puts whole sentences one after another, and leaves out those that say nothing.
func Join(messages ...Message) Message {
	var all sentences
	for _, m := range messages {
		if !m.IsZero() {
			all = append(all, m)
		}
	}
	switch len(all) {
	case 0:
		return Message{}
	case 1:
		return all[0]
	}
	return New("%s", all)
}

// IsZero reports whether the message says nothing.
func (m Message) IsZero() bool { return m.Key == "" }

// String is the message in English, for APIs, logs and the command line.
func (m Message) String() string { return m.In(English) }

// MarshalText makes a message its English text in JSON.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// In puts the message into words. A sentence that the language lacks comes in English.
func (m Message) In(l *Language) string {
	args := make([]any, len(m.Args), len(m.Args)+1)
	for i, arg := range m.Args {
		args[i] = arg
		if value, ok := translatable(arg); ok {
			args[i] = worded(value.In(l))
		}
	}
	// A form need not use every argument, as in "one day". An indexed verb stops fmt from reporting the unused ones.
	args = append(args, "")
	return fmt.Sprintf(fmt.Sprintf("%s%%[%d]s", l.pattern(m), len(args)), args...)
}

// translatable looks through the wrapping of an error, which is for the log.
func translatable(arg any) (value Translatable, ok bool) {
	if err, isError := arg.(error); isError {
		ok = errors.As(err, &value)
		return value, ok
	}
	value, ok = arg.(Translatable)
	return value, ok
}

// MapArgs returns the message with f applied to each argument, also those of the messages within it.
func (m Message) MapArgs(f func(arg any) any) Message {
	m.Args = slice.Map(m.Args, func(arg any) any {
		switch inner := arg.(type) {
		case Message:
			return inner.MapArgs(f)
		case sentences:
			return sentences(slice.Map(inner, func(m Message) Message { return m.MapArgs(f) }))
		}
		return f(arg)
	})
	return m
}

// worded is an argument that is already in words, whichever verb stands for it.
type worded string

func (w worded) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, string(w)) }

type sentences []Message

func (s sentences) In(l *Language) string {
	texts := make([]string, len(s))
	for i, m := range s {
		texts[i] = m.In(l)
	}
	return strings.Join(texts, l.style.SentenceGap)
}
