// Package apple signs Apple Wallet passes and tells phones that one has changed.
//
//	settings.go  checking an uploaded certificate, key and intermediate
//	pass.go      what a pass shows, and its pass.json
//	picture.go   its icon and logo
//	build.go     the signed .pkpass file
//	push.go      notifying a phone
package apple
