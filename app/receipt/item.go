package receipt

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// ItemType says what kind of value an item has.
type ItemType string

const (
	String  ItemType = "string"
	Number  ItemType = "number"
	Boolean ItemType = "boolean"
	Object  ItemType = "object"
	Array   ItemType = "array"
	Date    ItemType = "date" // Text: a day, or an RFC 3339 time.
	PDF     ItemType = "pdf"  // Text: the file in base64, or its address.
)

// maxFieldDepth bounds derived fields, since each level repeats the values below it.
const maxFieldDepth = 4

// Item is one entry of a receipt's data.
type Item struct {
	Label       string          `json:"label"`
	Type        ItemType        `json:"type"` // If empty, Sign takes it from the value.
	Value       json.RawMessage `json:"value"`
	Hash        string          `json:"hash"` // Set by Sign.
	Description string          `json:"description,omitempty"`
	Hidden      bool            `json:"hidden"`           // The fields of a hidden item are hidden too.
	Fields      []Item          `json:"fields,omitempty"` // If nil, Sign makes them of an object's members.
}

// TypeOf returns the plainest type that fits value, or "" for null, which none does.
func TypeOf(value json.RawMessage) ItemType {
	value = bytes.TrimSpace(value)
	if len(value) == 0 {
		return ""
	}
	switch value[0] {
	case 'n':
		return ""
	case '"':
		return String
	case '{':
		return Object
	case '[':
		return Array
	case 't', 'f':
		return Boolean
	}
	return Number
}

// Hash returns "sha256:" and the hex digest of value as RFC 8785 JSON.
func Hash(value json.RawMessage) (string, error) {
	canonical, err := dataintegrity.CanonicalJSON(value)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("sha256:%x", sha256.Sum256(canonical)), nil
}

// Visible returns the items that may be shown in public. An object with a
// hidden field loses its own value and hash, which contain that field.
func Visible(items []Item) []Item {
	var visible []Item
	for _, item := range items {
		if item.Hidden {
			continue
		}
		if anyHidden(item.Fields) {
			item.Value = nil
			item.Hash = ""
			item.Fields = Visible(item.Fields)
		}
		visible = append(visible, item)
	}
	return visible
}

func anyHidden(items []Item) bool {
	return slices.ContainsFunc(items, func(item Item) bool { return item.Hidden || anyHidden(item.Fields) })
}

// complete returns a copy of items with their types, hashes and fields.
func complete(items []Item, hidden bool, depth int) ([]Item, error) {
	completed := make([]Item, len(items))
	for i, item := range items {
		var err error
		item.Hash, err = Hash(item.Value)
		if err != nil {
			return nil, fault.Invalid("The item %q cannot be signed. %s", item.Label, err)
		}
		if item.Type == "" {
			item.Type = TypeOf(item.Value)
		}
		if !item.fits() || (len(item.Fields) > 0 && item.Type != Object) {
			return nil, fault.Invalid("The item %q does not have a value of its type.", item.Label)
		}
		if item.Type == Object && item.Fields == nil && depth < maxFieldDepth {
			item.Fields, err = fieldsOf(item.Value)
			if err != nil {
				return nil, err
			}
		}
		item.Hidden = item.Hidden || hidden
		item.Fields, err = complete(item.Fields, item.Hidden, depth+1)
		if err != nil {
			return nil, err
		}
		completed[i] = item
	}
	return completed, nil
}

// fits reports whether the item's value is of its type.
func (item Item) fits() bool {
	plain := TypeOf(item.Value)
	switch item.Type {
	case PDF:
		return plain == String
	case Date:
		var text string
		if json.Unmarshal(item.Value, &text) != nil {
			return false
		}
		_, isDate := grant.ParseDate(text)
		return isDate
	case String, Number, Boolean, Object, Array:
		return plain == item.Type
	}
	return false
}

// fieldsOf leaves out null members, which remain in the object's own value.
func fieldsOf(object json.RawMessage) ([]Item, error) {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil {
		return nil, err
	}
	var fields []Item
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if TypeOf(members[name]) != "" {
			fields = append(fields, Item{Label: name, Value: members[name]})
		}
	}
	return fields, nil
}
