package sheet

import (
	"bytes"

	"golang.org/x/text/encoding/unicode"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// unreadable refuses a file, with a sentence that says what it is instead.
func unreadable(what message.Key) error {
	return fault.New(fault.KindInvalid, message.Join(message.New(what), message.New("Save the list as .xlsx or CSV and upload that.")))
}

const (
	isImage   message.Key = "The file is an image."
	isArchive message.Key = "The file is a compressed archive."
)

var signatures = []struct {
	prefix string
	what   message.Key
}{
	{"%PDF-", "The file is a PDF."},
	{"\x89PNG", isImage}, {"\xff\xd8\xff", isImage}, {"GIF87a", isImage}, {"GIF89a", isImage},
	{"\x1f\x8b", isArchive}, {"7z\xbc\xaf", isArchive}, {"Rar!\x1a", isArchive},
	{`{\rtf`, "The file is a word-processor document."},
}

// sniff judges a file by its first bytes, since names and media types are often wrong.
func sniff(data []byte) (Format, error) {
	switch {
	case len(data) == 0:
		return "", fault.Invalid("The file is empty.")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("PK\x05\x06")):
		return XLSX, nil
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		stream, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().Bytes([]byte("EncryptedPackage"))
		if bytes.Contains(data, stream) {
			return "", encrypted()
		}
		return "", unreadable("The file is in an old Office format, such as Excel 97-2003 (.xls).")
	}
	for _, s := range signatures {
		if bytes.HasPrefix(data, []byte(s.prefix)) {
			return "", unreadable(s.what)
		}
	}
	return CSV, nil
}

func encrypted() error {
	return fault.Invalid("The file is encrypted with a password. Save a copy without the password and upload that.")
}

// checkText refuses decoded text that is not a table.
func checkText(text []byte) error {
	start := bytes.ToLower(bytes.TrimSpace(text[:min(len(text), 4096)]))
	controls := 0
	for _, b := range bytes.TrimRight(start, "\x00") {
		if b < ' ' && (b < '\t' || b > '\r') {
			controls++
		}
	}
	if controls > 2 && controls*20 > len(start) {
		return unreadable("The file is binary data, not text.")
	}
	for _, prefix := range []string{"<?xml", "<!doctype", "<html", "<table"} {
		if bytes.HasPrefix(start, []byte(prefix)) {
			return unreadable("The file is a web page or XML, whatever its name says.")
		}
	}
	compact := bytes.Join(bytes.Fields(start[:min(len(start), 32)]), nil)
	if bytes.HasPrefix(bytes.TrimPrefix(compact, []byte("[")), []byte(`{"`)) {
		return unreadable("The file is JSON.")
	}
	return nil
}
