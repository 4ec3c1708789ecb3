// Package picture turns pictures upright, scales them down and takes their metadata out. It touches no database and no network.
//
//	inspect.go      what a file's header says, read without decoding it
//	memory.go       how much memory a picture takes to redraw
//	orientation.go  the eight EXIF orientations
//	redraw.go       decoding, scaling and encoding again
//	strip.go        removing metadata without decoding, with strip_jpeg.go
//	svg.go          drawing an SVG, with svg_filter.go
package picture
