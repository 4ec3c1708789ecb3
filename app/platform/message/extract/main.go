// Command extract rewrites the English catalogue from the keys in the code. Run it from the module's root.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"golang.org/x/tools/go/packages"

	"github.com/laurel-portal/laurel/app/platform/message"
)

const catalogueFile = "app/platform/message/catalogue/en.json"

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	found, err := collect("./cmd/laurel")
	if err != nil {
		return err
	}
	if len(found.problems) > 0 {
		return errors.Join(found.problems...)
	}
	english, err := message.Load("en")
	if err != nil {
		return err
	}
	file := struct {
		Language  string                         `json:"language"`
		Style     message.Style                  `json:"style"`
		Sentences map[string]map[message.Key]any `json:"sentences"`
	}{english.Language, english.Style, found.byFolder()}

	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "\t")
	if err := encoder.Encode(file); err != nil {
		return err
	}
	return os.WriteFile(catalogueFile, text.Bytes(), 0o644)
}

// collect reads a package and every package of this module that it imports.
func collect(pattern string) (*findings, error) {
	graph, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedModule}, pattern)
	if err != nil {
		return nil, err
	}
	var ours []string
	for p := range packages.Postorder(graph) {
		if p.Module != nil && p.Module.Main {
			ours = append(ours, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax | packages.NeedModule}, ours...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, errors.New("the code does not compile")
	}
	found := &findings{sentences: map[message.Key]sentence{}}
	for _, p := range loaded {
		found.read(p)
	}
	return found, nil
}
