// Package card gives each person one card: a link, as a QR code, that shows whether they are ready. It signs nobody in and opens no door.
//
// A card is made when it is first shown or printed, and lasts until a new one replaces it. Its link and its short code are derived
// from a stored salt, so that it can be printed again. It says nothing by itself: each look reads the person's grants, and is audited.
//
// A photo that staff give counts at once. One that its person gives waits for staff, while any earlier one stays.
//
//	card.go   the service, and making, replacing and erasing cards
//	code.go   the short code
//	look.go   who may read a card, and what they see
//	photo.go  photos and their approval
//	print.go  whose cards go on paper
//	press.go  how they look there
//	pass.go   a card in Apple Wallet or Google Wallet
package card
