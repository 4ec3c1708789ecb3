package route

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// ReadJSONWithFile is ReadJSON for a body that may have a file in base64 as one of its top-level fields.
// The file is decoded to disk as it arrives, and v sees "" in its place. It is nil if the field is left out or null.
func (c *Call) ReadJSONWithFile(v any, field string) (*io.SectionReader, error) {
	body := jsonSplitter{from: bufio.NewReaderSize(c.Request.Body, 64<<10), field: field}
	var file *io.SectionReader
	for {
		found, err := body.nextFile()
		if err != nil {
			return nil, err
		}
		if !found {
			return file, DecodeJSON(body.rest, v)
		}
		if file != nil {
			return nil, fault.Field(field, "%s is given twice.", field)
		}
		file, err = c.spool(field, &base64Text{from: body.from})
		if err != nil {
			return nil, err
		}
	}
}

// spool decodes base64 into a temporary file.
func (c *Call) spool(field string, encoded *base64Text) (*io.SectionReader, error) {
	file, err := c.temporaryFile()
	if err != nil {
		return nil, err
	}
	out := bufio.NewWriterSize(file, 64<<10)
	size, err := io.Copy(struct{ io.Writer }{out}, base64.NewDecoder(base64.RawStdEncoding, encoded)) // hiding ReadFrom keeps the writes large
	_, corrupt := errors.AsType[base64.CorruptInputError](err)
	switch {
	case encoded.failed != nil:
		return nil, unreadable(encoded.failed, "The body ends in the middle of its file.")
	case corrupt || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fault.Field(field, "%s is not base64.", field)
	}
	if err := errors.Join(err, out.Flush()); err != nil {
		return nil, fmt.Errorf("write a temporary file: %w", err)
	}
	return io.NewSectionReader(file, 0, size), nil
}

// jsonSplitter copies a JSON body into rest, but for the text of one field. DecodeJSON judges whether it is valid.
type jsonSplitter struct {
	from  *bufio.Reader
	field string
	rest  []byte

	depth int
	name  []byte // the last string, with its quotes
	last  byte   // the last byte outside a string that is not a space
}

// nextFile reads up to the opening quote of the field's value, or else to the end.
func (s *jsonSplitter) nextFile() (found bool, err error) {
	start, escaped := -1, false // of the string that is open
	for len(s.rest) < BulkBody {
		b, err := s.from.ReadByte()
		if errors.Is(err, io.EOF) {
			return false, nil
		}
		if err != nil {
			return false, unreadable(err, "The body could not be read.")
		}
		s.rest = append(s.rest, b)
		switch {
		case escaped:
			escaped = false
		case start >= 0 && b == '\\':
			escaped = true
		case start >= 0 && b == '"':
			s.name, start = s.rest[start:], -1
		case start >= 0:
		case b == '"' && s.atField():
			s.rest, s.last = append(s.rest, '"'), b
			return true, nil
		case b == '"':
			start, s.last = len(s.rest)-1, b
		case b == '{' || b == '[':
			s.depth, s.last = s.depth+1, b
		case b == '}' || b == ']':
			s.depth, s.last = s.depth-1, b
		case b > ' ':
			s.last = b
		}
	}
	return false, fault.TooLarge("Apart from its file, the request is larger than the limit of %d MiB.", BulkBody>>20)
}

// atField matches names without regard to case, as encoding/json does.
func (s *jsonSplitter) atField() bool {
	var name string
	return s.depth == 1 && s.last == ':' && json.Unmarshal(s.name, &name) == nil && strings.EqualFold(name, s.field)
}

// base64Text reads a JSON string to its closing quote. It undoes escapes, which some encoders use for / + and =, and drops the padding at the end.
type base64Text struct {
	from          *bufio.Reader
	padded, ended bool
	failed        error // of the connection
}

func (t *base64Text) Read(into []byte) (n int, err error) {
	for n < len(into) && !t.ended {
		b, err := t.from.ReadByte()
		escaped := b == '\\'
		if escaped {
			b, err = t.unescape()
		}
		switch {
		case err != nil:
			t.failed = err
			return n, err
		case b == '"' && !escaped:
			t.ended = true
		case b == '=':
			t.padded = true
		case b == '\r' || b == '\n':
		case t.padded:
			return n, base64.CorruptInputError(0)
		default:
			into[n] = b
			n++
		}
	}
	if n == 0 && t.ended {
		return 0, io.EOF
	}
	return n, nil
}

// unescape reads what follows a backslash. For a faulty escape it gives a byte that base64 does not have.
func (t *base64Text) unescape() (byte, error) {
	kind, err := t.from.ReadByte()
	escape := []byte{'"', '\\', kind}
	if kind == 'u' {
		digits := make([]byte, 4)
		_, err = io.ReadFull(t.from, digits)
		escape = append(escape, digits...)
	}
	var text string
	if json.Unmarshal(append(escape, '"'), &text) != nil {
		return '?', err
	}
	return text[0], err
}
