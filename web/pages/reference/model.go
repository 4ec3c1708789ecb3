package reference

import (
	"cmp"
	"slices"
	"strings"

	views "github.com/laurel-portal/laurel/views/reference"
	"github.com/laurel-portal/laurel/web/api/spec"
)

// describeInterface turns an OpenAPI file into what its page shows.
func describeInterface(d spec.Document) views.Interface {
	api := views.Interface{Name: d.Name, Title: d.Get("info", "title").Text(), Description: d.Get("info", "description").Text()}
	for _, path := range d.Get("paths").Keys() {
		item := d.Get("paths", path)
		for _, method := range item.Keys() {
			if op := item.Get(method); op.Get("responses").Exists() {
				api.Add(strings.Join(op.Get("tags").Texts(), ", "), describeOperation(strings.ToUpper(method), path, item, op))
			}
		}
	}
	for _, name := range d.Get("components", "schemas").Keys() {
		api.Schemas = append(api.Schemas, describeField(name, d.Get("components", "schemas", name)))
	}
	return api
}

func describeOperation(method, path string, item, op spec.Node) views.Operation {
	o := views.Operation{
		Method: method, Path: path, Summary: op.Get("summary").Text(), Description: op.Get("description").Text(),
		Public: op.Get("security").Exists() && len(op.Get("security").Items()) == 0,
	}
	for _, param := range slices.Concat(item.Get("parameters").Items(), op.Get("parameters").Items()) {
		f := describeField(param.Get("name").Text(), param.Get("schema"))
		f.Type, f.Required = f.Type+", in the "+param.Get("in").Text(), param.Get("required").Text() == "true"
		f.Description = strings.TrimSpace(param.Get("description").Text() + " " + f.Description)
		o.Parameters = append(o.Parameters, f)
	}
	for _, media := range op.Get("requestBody", "content").Keys() {
		o.Bodies = append(o.Bodies, describeField(media, op.Get("requestBody", "content", media, "schema")))
	}
	for _, status := range op.Get("responses").Keys() {
		response := op.Get("responses", status)
		f := describeField(status, response.Get("content", "application/json", "schema"))
		f.Description = response.Get("description").Text()
		if status[0] == '2' {
			o.Responses = append(o.Responses, f)
		} else {
			o.Refusals = append(o.Refusals, status)
		}
	}
	return o
}

// describeField spells out a schema, and stops at a named one, which has a place of its own on the page.
func describeField(name string, schema spec.Node) views.Field {
	f := views.Field{Name: name, Type: schema.Get("type").Text(), Ref: schema.Ref()}
	if f.Ref != "" {
		f.Type = ""
		return f
	}
	if f.Type == "array" {
		f = describeField(name, schema.Get("items"))
		f.Type = strings.TrimSpace("array of " + f.Type)
	}
	notes := []string{cmp.Or(schema.Get("description").Text(), f.Description)}
	if values := schema.Get("enum").Texts(); len(values) > 0 {
		notes = append(notes, "One of "+strings.Join(values, ", ")+".")
	}
	if fallback := schema.Get("default").Text(); fallback != "" {
		notes = append(notes, "By default "+fallback+".")
	}
	f.Description = strings.TrimSpace(strings.Join(notes, " "))
	if format := schema.Get("format").Text(); format != "" {
		f.Type += " (" + format + ")"
	}
	f.Nullable = schema.Get("nullable").Text() == "true"
	for _, property := range schema.Get("properties").Keys() {
		inner := describeField(property, schema.Get("properties", property))
		inner.Required = slices.Contains(schema.Get("required").Texts(), property)
		f.Fields = append(f.Fields, inner)
	}
	for _, keyword := range [][2]string{{"allOf", "with"}, {"oneOf", "either"}, {"anyOf", "either"}} {
		for _, part := range schema.Get(keyword[0]).Items() {
			f.Fields = append(f.Fields, describeField(keyword[1], part))
		}
	}
	return f
}
