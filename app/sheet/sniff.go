package sheet

import (
	"bytes"

	"golang.org/x/text/encoding/unicode"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

func unreadable(what string) error {
	return fault.Invalid("The file is %s. Save the list as .xlsx or CSV and upload that.", what)
}

var signatures = []struct{ prefix, what string }{
	{"%PDF-", "a PDF"},
	{"\x89PNG", "an image"}, {"\xff\xd8\xff", "an image"}, {"GIF87a", "an image"}, {"GIF89a", "an image"},
	{"\x1f\x8b", "a compressed archive"}, {"7z\xbc\xaf", "a compressed archive"}, {"Rar!\x1a", "a compressed archive"},
	{`{\rtf`, "a word-processor document"},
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
		return "", unreadable("in an old Office format, such as Excel 97-2003 (.xls)")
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
		return unreadable("binary data, not text")
	}
	for _, prefix := range []string{"<?xml", "<!doctype", "<html", "<table"} {
		if bytes.HasPrefix(start, []byte(prefix)) {
			return unreadable("a web page or XML, whatever its name says")
		}
	}
	if compact := bytes.Join(bytes.Fields(start[:min(len(start), 32)]), nil); bytes.HasPrefix(bytes.TrimPrefix(compact, []byte("[")), []byte(`{"`)) {
		return unreadable("JSON")
	}
	return nil
}
