package upload

import (
	"path"
	"slices"
	"strings"
	"unicode"
)

func cleanName(name string) string {
	name = path.Base(strings.ReplaceAll(strings.ToValidUTF8(name, ""), `\`, "/"))
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, name))
	if len(runes) == 0 || name == "." || name == "/" {
		return "The file"
	}
	return string(runes[max(0, len(runes)-120):])
}

// SafeName is the file's name with the ending that its content calls for, so that saving it cannot make a program or a page.
func (f File) SafeName() string {
	_, kind, _ := strings.Cut(f.ContentType, "/")
	if ending := strings.ToLower(path.Ext(f.Name)); ending == "."+kind || (ending == ".jpg" && kind == "jpeg") {
		return f.Name
	}
	return f.Name + "." + kind
}

// convertedName is the name of a picture that is now in another format, without the old format's ending.
func (f File) convertedName() string {
	ending := path.Ext(f.Name)
	if slices.Contains([]string{".png", ".webp", ".svg"}, strings.ToLower(ending)) {
		f.Name = strings.TrimSuffix(f.Name, ending)
	}
	return f.SafeName()
}
