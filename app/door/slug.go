package door

import "github.com/laurel-portal/laurel/app/platform/message"

// Slug is what sort of thing a kind is.
type Slug string

const (
	PIN        Slug = "pin"
	Card       Slug = "card"
	WalletPass Slug = "wallet_pass"
	HIDMobile  Slug = "hid_mobile"
)

// Slugs lists them all, in the order that pages show them.
var Slugs = []Slug{PIN, Card, WalletPass, HIDMobile}

var (
	names = map[Slug]message.Key{PIN: "PIN", Card: "Card", WalletPass: "Wallet pass", HIDMobile: "HID Mobile Access"}
	nouns = map[Slug]string{PIN: "PIN", Card: "card", WalletPass: "wallet pass", HIDMobile: "HID mobile credential"}
)

// Name is the kind's name as a heading.
func (s Slug) Name() message.Message { return message.New(names[s]) }

// Label is Name in English, for the API and staff pages.
func (s Slug) Label() string { return string(names[s]) }

// Noun names one credential of the kind inside a sentence of a staff page.
func (s Slug) Noun() string { return nouns[s] }

// Mobile reports whether the kind lives on a phone, and so has no value to set.
func (s Slug) Mobile() bool { return s == WalletPass || s == HIDMobile }
