// Package certificate makes a grant's PDF, and keeps the live page that its QR code opens.
//
// The PDF is drawn afresh each time, from the grant and its type's design, and only while the grant counts. Its page needs nothing of the
// holder, and shows no claim but those that were printed. So a certificate that prints other claims gets another page.
//
//	service.go   the service, and making one PDF
//	page.go      the live page
//	archive.go   many PDFs as a ZIP
//	content.go   what a certificate says
//	pictures.go  logos, images and signatures, kept ready
//	layouts.go   the three layouts
//	parts.go     what they share: the wording, the facts, the signature and the code
//	ornament.go  borders and seals
package certificate
