// Package kit is what the pages of every area share.
//
//	kit.go       Kit, which each area's handlers embed
//	render.go    answering with a page in its frame, or with a fragment for htmx
//	refuse.go    answering with an error page, or asking to sign in
//	redirect.go  ending a form with a 303 and a flash
//	form.go      reading a form, and showing it again with its problems
//	claims.go    the claim fields of a form
//	param.go     parameters that several areas read
//	paging.go    ?page= and the links to neighbouring pages
//	session.go   who is signed in; signing in and out
//	cookie.go    signed and encrypted cookies
//	nav.go       the menu and tabs
//	waiting.go   the counts in the menu
//	todo.go      what waits for someone, on their first page
package kit
