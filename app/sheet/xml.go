package sheet

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// tags walks the XML of one part of a workbook without allocating. It holds one tag or text at a
// time, of bounded size, where encoding/xml would buffer a text of any size.
type tags struct {
	in    *bufio.Reader
	name  []byte // without its namespace prefix
	opens bool
	ends  bool   // both are set for <a/>
	text  []byte // what came before this tag
	tag   []byte
	err   error
}

const maxToken = 1 << 20

// walk calls visit with the part's tags, and turns any failure into a fault.
func walk(part *zip.File, visit func(*tags) error) error {
	content, err := part.Open()
	if err != nil {
		return damaged()
	}
	defer content.Close()
	t := &tags{in: bufio.NewReaderSize(content, 64<<10)}
	err = visit(t)
	switch {
	case t.err == nil || t.err == io.EOF:
		return err
	case fault.As(t.err) != nil:
		return t.err
	}
	return damaged() // also when a part is larger than it declares, which archive/zip stops at
}

func (t *tags) is(name string) bool     { return t.opens && string(t.name) == name }
func (t *tags) closes(name string) bool { return t.ends && string(t.name) == name }

// until appends to buffer everything up to and including delimiter.
func (t *tags) until(buffer []byte, delimiter byte) []byte {
	for t.err == nil {
		chunk, err := t.in.ReadSlice(delimiter)
		buffer = append(buffer, chunk...)
		if len(buffer) > maxToken {
			t.err = fault.TooLarge("The workbook has a cell or an entry larger than %d KiB.", MaxCellBytes>>10)
		} else if !errors.Is(err, bufio.ErrBufferFull) {
			t.err = err
			break
		}
	}
	return buffer
}

// skipTo passes over everything before a word, much faster than reading it as tags.
func (t *tags) skipTo(word string) {
	for t.err == nil {
		ahead, err := t.in.Peek(t.in.Size())
		at := bytes.Index(ahead, []byte(word))
		if at < 0 && err != nil {
			t.err = err
			return
		}
		if at >= 0 {
			_, t.err = t.in.Discard(at)
			return
		}
		_, t.err = t.in.Discard(len(ahead) - len(word))
	}
}

func (t *tags) next() bool {
	t.text = t.text[:0]
	for {
		from := len(t.text)
		t.text = t.until(t.text, '<')
		if t.err != nil {
			return false
		}
		t.text = append(t.text[:from], unescape(t.text[from:len(t.text)-1])...)
		t.readTag()
		if t.err != nil {
			return false
		}
		if data, ok := bytes.CutPrefix(t.tag, []byte("![CDATA[")); ok {
			t.text = append(t.text, bytes.TrimSuffix(data, []byte("]]>"))...)
		} else if t.tag[0] != '!' && t.tag[0] != '?' {
			break
		}
	}
	t.opens = t.tag[0] != '/'
	t.ends = !t.opens || bytes.HasSuffix(t.tag, []byte("/>"))
	start := 0
	for i, b := range t.tag {
		if b == ':' || b == '/' && i == 0 {
			start = i + 1
		} else if b <= ' ' || b == '/' || b == '>' {
			t.name = t.tag[start:i]
			break
		}
	}
	return true
}

// readTag reads to the ">" that ends the tag, past any that lie in a value or a comment.
func (t *tags) readTag() {
	var open byte
	t.tag = t.tag[:0]
	for {
		from := len(t.tag)
		t.tag = t.until(t.tag, '>')
		if t.err != nil {
			return
		}
		if t.tag[0] == '!' {
			if (!bytes.HasPrefix(t.tag, []byte("!--")) || bytes.HasSuffix(t.tag, []byte("-->"))) &&
				(!bytes.HasPrefix(t.tag, []byte("![CDATA[")) || bytes.HasSuffix(t.tag, []byte("]]>"))) {
				return
			}
			continue
		}
		for _, b := range t.tag[from:] {
			if b == open {
				open = 0
			} else if open == 0 && (b == '"' || b == '\'') {
				open = b
			}
		}
		if open == 0 {
			return
		}
	}
}

// attr returns an attribute of the current tag, whatever its prefix. It is valid until the next tag.
func (t *tags) attr(name string) []byte {
	for rest := t.tag; ; {
		key, after, found := bytes.Cut(rest, []byte("="))
		after = bytes.TrimSpace(after)
		if !found || len(after) == 0 {
			return nil
		}
		var value []byte
		value, rest, _ = bytes.Cut(after[1:], after[:1])
		key = bytes.TrimSpace(key)
		if n := len(key) - len(name); n >= 0 && string(key[n:]) == name && (n == 0 || key[n-1] <= ' ' || key[n-1] == ':') {
			return unescape(value)
		}
	}
}

func (t *tags) flag(name string) bool {
	value := t.attr(name)
	return string(value) == "1" || string(value) == "true"
}

func unescape(text []byte) []byte {
	if bytes.IndexByte(text, '&') < 0 {
		return text
	}
	return []byte(html.UnescapeString(string(text)))
}
