package webtest

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/api/spec"
)

// Specs loads and validates every OpenAPI file, by the name of its table.
var Specs = sync.OnceValues(func() (map[string]*openapi3.T, error) {
	files, err := fs.Glob(spec.Files, "*.yaml")
	specs := map[string]*openapi3.T{}
	for _, file := range files {
		content, err := spec.Files.ReadFile(file)
		if err != nil {
			return nil, err
		}
		document, err := openapi3.NewLoader().LoadFromData(content)
		if err == nil {
			err = document.Validate(context.Background())
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		specs[strings.TrimSuffix(file, ".yaml")] = document
	}
	return specs, err
})

// literals counts the fixed segments of a template that fits the path, or gives -1.
func literals(template, path string) (n int) {
	wanted, given := strings.Split(template, "/"), strings.Split(path, "/")
	if len(wanted) != len(given) {
		return -1
	}
	for i, segment := range wanted {
		if segment == given[i] {
			n++
		} else if !strings.HasPrefix(segment, "{") || given[i] == "" {
			return -1
		}
	}
	return n
}

// checkContract holds the answer against the operation that describes it, if any does. Its status must be documented.
func (r *Response) checkContract() {
	t := r.client.server.T
	t.Helper()
	var found *routers.Route
	best := -1
	for _, document := range apptest.Must(Specs())(t) {
		for template, item := range document.Paths.Map() {
			operation := item.Operations()[r.request.Method]
			if n := literals(template, r.request.URL.EscapedPath()); operation != nil && n > best {
				best, found = n, &routers.Route{Spec: document, Path: template, PathItem: item, Method: r.request.Method, Operation: operation}
			}
		}
	}
	if found == nil || r.Status >= http.StatusInternalServerError {
		return
	}
	require.NoError(t, openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: r.request, Route: found},
		Status:                 r.Status, Header: r.Header, Body: io.NopCloser(strings.NewReader(r.Body)),
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	}), "%s", r)
}
