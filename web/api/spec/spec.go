// Package spec holds the OpenAPI description of each interface. Tests hold real responses
// against them, and the API reference is made from them.
package spec

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"
)

// Files has one <name>.yaml for each table of routes that is an API. Paths in them are whole, from the root.
//
//go:embed *.yaml
var Files embed.FS

// Node is part of a document: a mapping that keeps its order, a list or a scalar. Its methods follow local $refs.
type Node struct {
	root, value any
}

// Document is one parsed file.
type Document struct {
	Name string
	Node
}

// Documents parses every file, on first use.
var Documents = sync.OnceValues(func() (documents []Document, err error) {
	files, err := fs.Glob(Files, "*.yaml")
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		content, err := Files.ReadFile(file)
		if err != nil {
			return nil, err
		}
		var root any
		if err := yaml.UnmarshalWithOptions(content, &root, yaml.UseOrderedMap(), yaml.AllowDuplicateMapKey()); err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		documents = append(documents, Document{strings.TrimSuffix(file, ".yaml"), Node{root, root}})
	}
	return documents, nil
})

func (n Node) own(key string) Node {
	found := Node{root: n.root}
	mapping, _ := n.value.(yaml.MapSlice)
	for _, item := range mapping {
		if fmt.Sprint(item.Key) == key {
			found.value = item.Value
		}
	}
	return found
}

// Ref is the name of the component that the node refers to, or "".
func (n Node) Ref() string {
	ref := n.own("$ref").Text()
	return ref[strings.LastIndexByte(ref, '/')+1:]
}

func (n Node) resolved() Node {
	if ref, ok := strings.CutPrefix(n.own("$ref").Text(), "#/"); ok {
		return Node{n.root, n.root}.Get(strings.Split(ref, "/")...).resolved()
	}
	return n
}

// Get walks down by keys. A missing one gives a node that does not Exist.
func (n Node) Get(keys ...string) Node {
	for _, key := range keys {
		n = n.resolved().own(key)
	}
	return n
}

// Exists is false for what is missing or null.
func (n Node) Exists() bool { return n.value != nil }

// Keys are a mapping's, in the file's order.
func (n Node) Keys() (keys []string) {
	mapping, _ := n.resolved().value.(yaml.MapSlice)
	for _, item := range mapping {
		if key := fmt.Sprint(item.Key); !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// Items are a list's.
func (n Node) Items() (items []Node) {
	list, _ := n.value.([]any)
	for _, item := range list {
		items = append(items, Node{n.root, item})
	}
	return items
}

// Text is a scalar as text, or "".
func (n Node) Text() string {
	switch n.value.(type) {
	case nil, yaml.MapSlice, []any:
		return ""
	}
	return fmt.Sprint(n.value)
}

// Texts are a list's scalars.
func (n Node) Texts() (texts []string) {
	for _, item := range n.Items() {
		if item.Exists() {
			texts = append(texts, item.Text())
		}
	}
	return texts
}
