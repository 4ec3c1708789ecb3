// Package upload checks files by their content and keeps them in Postgres, where backups and every process have them.
// Pictures are stored upright, scaled down and without metadata.
//
//	upload.go   a file, and an image's address
//	check.go    the limits, and what is taken
//	picture.go  whether a picture is redrawn, only stripped of metadata, or refused
//	memory.go   the memory that large files share
//	spreadsheet.go  a large list that waits its turn, and is kept in pieces
//	store.go    storing and loading
//	image.go    changing the image of a type or a profile
//	scaled.go   a stored picture as pixels, to draw into another file
//	name.go     names that are safe to show and to save
package upload
