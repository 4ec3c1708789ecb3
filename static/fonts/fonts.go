// Package fonts embeds the fonts of PDFs. static/src/build.js copies them from their packages, and their notices into notices.txt.
package fonts

import "embed"

// Files has each font under its own name.
//
//go:embed *.ttf
var Files embed.FS
