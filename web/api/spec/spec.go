// Package spec holds the OpenAPI description of each interface. Tests hold real responses against them.
package spec

import "embed"

// Files has one <name>.yaml for each table of routes that is an API. Paths in them are whole, from the root.
//
//go:embed *.yaml
var Files embed.FS
