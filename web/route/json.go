package route

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"reflect"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/platform/message"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// MaxDepth is how deeply a JSON body may nest.
const MaxDepth = 32

func storable(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

func unreadable(err error, otherwise message.Key) error {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return BodyTooLarge(tooLarge.Limit)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return fault.Invalid("The request took too long to arrive.")
	}
	return fault.Invalid(otherwise)
}

// BodyTooLarge names the limit that a body went past.
func BodyTooLarge(limit int64) *fault.Error {
	if limit < 1<<20 {
		return fault.TooLarge("The request is larger than the limit of %d KiB for this address.", limit>>10)
	}
	return fault.TooLarge("The request is larger than the limit of %d MiB for this address.", limit>>20)
}

// ReadJSON decodes the body into v. Unknown fields are ignored, and an empty body is an empty object.
func (c *Call) ReadJSON(v any) error {
	var body bytes.Buffer
	body.Grow(int(min(max(c.Request.ContentLength, 0), BulkBody)) + bytes.MinRead)
	if _, err := io.Copy(&body, c.Request.Body); err != nil {
		return unreadable(err, "The body could not be read.")
	}
	return DecodeJSON(body.Bytes(), v)
}

// DecodeJSON is ReadJSON for bytes in hand.
func DecodeJSON(body []byte, v any) error {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	if len(body) == 0 {
		return nil
	}
	if err := checkJSON(body); err != nil {
		return err
	}
	err := json.Unmarshal(body, v)
	wrongType, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case err == nil || fault.As(err) != nil:
		return err
	case isWrongType && wrongType.Field != "":
		return fault.Field(wrongType.Field, "%s must be %s.", wrongType.Field, describe(wrongType.Type))
	case isWrongType:
		return fault.Invalid("The body must be %s.", describe(wrongType.Type))
	}
	return fault.Invalid("The body is not valid JSON: %s.", err)
}

// checkJSON refuses deep nesting, long lists and text that Postgres cannot hold, in one pass and before
// anything is built: decoded, a list of tiny items takes many times its size.
func checkJSON(body []byte) error {
	if !utf8.Valid(body) {
		return fault.Invalid("The body is not valid UTF-8.")
	}
	depth, quoted := 0, false
	var commas [MaxDepth + 1]int // of the list or object that is open at each depth
	for i := 0; i < len(body); i++ {
		switch b := body[i]; {
		case quoted && b == '\\':
			i++
			if bytes.HasPrefix(body[i:], []byte("u0000")) {
				return fault.Invalid("The body holds a NUL character, which is not text.")
			}
		case b == '"':
			quoted = !quoted
		case quoted:
		case b == '{' || b == '[':
			depth++
			if depth > MaxDepth {
				return fault.OverLimit("The body nests deeper than the limit of %d levels.", MaxDepth)
			}
			commas[depth] = 0
		case b == '}' || b == ']':
			depth = max(depth-1, 0)
		case b == ',':
			commas[depth]++
			if commas[depth] >= BulkItems {
				return fault.OverLimit("A list or object in the body has more than the limit of 10,000 items.")
			}
		}
	}
	return nil
}

// jsonKinds names what JSON must hold for each kind of field. Those not listed are integers.
var jsonKinds = map[reflect.Kind]string{
	reflect.String: "a string", reflect.Bool: "true or false", reflect.Float64: "a number",
	reflect.Slice: "an array", reflect.Struct: "an object", reflect.Map: "an object",
}

func describe(t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		return describe(t.Elem())
	}
	return cmp.Or(jsonKinds[t.Kind()], "a whole number")
}

// WriteJSON answers with v.
func (c *Call) WriteJSON(status int, v any) error {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		return err
	}
	c.Data(status, "application/json", body.Bytes())
	return nil
}

// OK answers 200 with v.
func (c *Call) OK(v any) error { return c.WriteJSON(http.StatusOK, v) }

// Nullable is nil for a zero value, which JSON then writes as null.
func Nullable[T comparable](v T) *T {
	if v == *new(T) {
		return nil
	}
	return &v
}

// NullableTime is Nullable for a time, in UTC.
func NullableTime(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return new(t.UTC())
}

// Patched tells a field that was left out from one that was sent, perhaps as null.
type Patched[T any] struct {
	Sent  bool
	Value T
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Patched[T]) UnmarshalJSON(raw []byte) error {
	p.Sent = true
	return json.Unmarshal(raw, &p.Value)
}

// Into copies the value to target if it was sent.
func (p Patched[T]) Into(target *T) {
	if p.Sent {
		*target = p.Value
	}
}
