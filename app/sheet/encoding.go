package sheet

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Encoding is a choice for Options.Encoding.
type Encoding struct{ Name, Label string }

// Encodings lists the choices, in the order for a select box.
func Encodings() []Encoding {
	return []Encoding{
		{"utf-8", "Unicode (UTF-8)"},
		{"utf-16le", "Unicode (UTF-16)"},
		{"utf-16be", "Unicode (UTF-16, big-endian)"},
		{"windows-1252", "Western European (Windows-1252)"},
		{"iso-8859-15", "Western European (ISO 8859-15)"},
		{"macintosh", "Western European (Mac)"},
		{"cp850", "Western European (DOS)"},
		{"cp437", "United States (DOS)"},
		{"windows-1250", "Central European (Windows-1250)"},
		{"iso-8859-2", "Central European (ISO 8859-2)"},
		{"windows-1257", "Baltic (Windows-1257)"},
		{"windows-1251", "Cyrillic (Windows-1251)"},
		{"koi8-r", "Cyrillic (KOI8-R)"},
		{"windows-1253", "Greek (Windows-1253)"},
		{"windows-1254", "Turkish (Windows-1254)"},
		{"windows-1255", "Hebrew (Windows-1255)"},
		{"windows-1256", "Arabic (Windows-1256)"},
		{"windows-1258", "Vietnamese (Windows-1258)"},
		{"windows-874", "Thai (Windows-874)"},
		{"shift_jis", "Japanese (Shift JIS)"},
		{"gb18030", "Simplified Chinese (GB 18030)"},
		{"big5", "Traditional Chinese (Big5)"},
		{"euc-kr", "Korean (EUC-KR)"},
	}
}

var otherEncodings = map[string]encoding.Encoding{
	"cp850": charmap.CodePage850, "cp437": charmap.CodePage437,
	"utf-32le": utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "utf-32be": utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
}

// lookUp also knows the usual aliases, such as latin1 and cp1251.
func lookUp(name string) (encoding.Encoding, string, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	if e, ok := otherEncodings[name]; ok {
		return e, name, nil
	}
	e, err := htmlindex.Get(name)
	known := err == nil && e != encoding.Replacement
	if !known {
		return nil, "", fault.Field("encoding", "%s is not a known encoding. Choose one such as utf-8, windows-1252 or windows-1251.", quote(name))
	}
	name, err = htmlindex.Name(e)
	return e, name, err
}

var byteOrderMarks = []struct{ mark, name string }{
	{"\xef\xbb\xbf", "utf-8"}, {"\xff\xfe\x00\x00", "utf-32le"}, {"\x00\x00\xfe\xff", "utf-32be"}, {"\xff\xfe", "utf-16le"}, {"\xfe\xff", "utf-16be"},
}

// decode returns data as UTF-8. It goes by marks and validity, since statistics misread short files.
func (f *File) decode(data []byte) ([]byte, error) {
	name := f.options.Encoding
	for _, bom := range byteOrderMarks {
		if rest, ok := bytes.CutPrefix(data, []byte(bom.mark)); ok {
			data, name = rest, bom.name
			break
		}
	}
	if name == "" {
		name = detectEncoding(data)
		f.Detected.EncodingAssumed = name == "windows-1252"
	}
	e, name, err := lookUp(name)
	if err != nil {
		return nil, err
	}
	f.Detected.Encoding = name
	if f.Detected.EncodingAssumed && !looksWestern(data) {
		f.warn(0, "", "The file is not Unicode and does not look like Windows-1252, which it was read as. If the letters are wrong, choose its encoding.")
	}
	if e == unicode.UTF8 {
		return f.mendUTF8(data), nil
	}
	text, err := toUTF8(e, data)
	if err != nil {
		return nil, fault.Field("encoding", "The file cannot be read as %s. Choose another encoding.", name)
	}
	return text, nil
}

// toUTF8 measures the text first, since a buffer that grows would hold a large file three times over.
func toUTF8(e encoding.Encoding, data []byte) ([]byte, error) {
	size, err := io.Copy(io.Discard, e.NewDecoder().Reader(bytes.NewReader(data)))
	if err != nil {
		return nil, err
	}
	text := make([]byte, size)
	_, err = io.ReadFull(e.NewDecoder().Reader(bytes.NewReader(data)), text)
	return text, err
}

func detectEncoding(data []byte) string {
	// UTF-16 without a mark has a zero beside every ASCII character, always on one side.
	start := data[:min(len(data), 1024)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1]*5 > len(start) && zeros[0]*10 < zeros[1]:
		return "utf-16le"
	case zeros[0]*5 > len(start) && zeros[1]*10 < zeros[0]:
		return "utf-16be"
	case utf8.Valid(data):
		return "utf-8"
	}
	valid, invalid := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		data = data[size:]
	}
	if valid >= invalid {
		return "utf-8"
	}
	return "windows-1252"
}

// mendUTF8 reads the bytes that are not UTF-8 as Windows-1252, as left by joining two files.
func (f *File) mendUTF8(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	f.warn(0, "", "The file is UTF-8 with some letters in another encoding, which were read as Windows-1252. Check the accents, or choose its encoding.")
	text := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// looksWestern is false for whole words of accented letters, and for symbols and capitals inside
// words, which is how other code pages look. It only ever leads to a warning.
func looksWestern(data []byte) bool {
	odd := []byte{0x81, 0x87, 0x88, 0x8d, 0x8e, 0x8f, 0x90, 0x9d, 0x9f, 0xb3, 0xb9, 0xbf}
	run := 0
	for i, b := range data {
		if b < 0x80 || b == 0xa0 {
			run = 0
			continue
		}
		inWord := i > 0 && data[i-1] >= 'a' && data[i-1] <= 'z'
		run++
		if run >= 4 || inWord && slices.Contains(odd, b) {
			return false
		}
	}
	return true
}
