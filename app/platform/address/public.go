package address

import "github.com/laurel-portal/laurel/app/platform/id"

// The site itself.
const (
	Home   = "/"
	Search = "/search"
	Image  = Pattern[id.File]("/images/:image_id")
	// Colours is a stylesheet for a colour, given as rrggbb.
	Colours = Pattern[string]("/colours/:colour")
	// ArtworkFile is a type's id, and .svg or .png.
	ArtworkFile = Pattern[string]("/artwork/:artwork_file")
)

// Setting up, joining and signing in.
const (
	Setup         = "/setup"
	SignIn        = "/sign-in"
	SignInLink    = SignIn + "/link"
	SignInReset   = SignIn + "/reset"
	SignInSent    = SignIn + "/sent"
	SignInConfirm = SignIn + "/confirm"
	SSOCallback   = SignIn + "/sso/callback"
	SignOut       = "/sign-out"

	SignInChallenge   = SignIn + "/challenge"
	SignInPasskey     = SignIn + "/passkey"
	SecondStep        = SignIn + "/second"
	SecondStepPasskey = SecondStep + "/passkey"
)

// An organisation's own pages.
const (
	Org     = Pattern[string]("/o/:slug")
	OrgJoin = Org + "/join"
	OrgSSO  = Org + "/sso"
)

// What an invitation's link opens. The token is in the query, as t.
const (
	Invite             = "/invite"
	InviteProgress     = Invite + "/progress"
	InviteAccept       = Invite + "/accept"
	InviteDecline      = Invite + "/decline"
	InviteCertificate  = Invite + "/certificate"
	InviteLinkedIn     = Invite + "/linkedin"
	InviteBadge        = Invite + "/badge"
	InviteRenew        = Invite + "/renew"
	InviteRenewed      = Invite + "/sent"
	InviteOrganisation = Invite + "/organisation"
	InviteCheck        = Invite + "/check"
	InviteCode         = Invite + "/code"
	IdentityCallback   = "/redeem/idv-callback"
)

// Checking a credential, and a holder's public page.
const (
	Verify     = "/verify"
	PublicPage = Pattern[string](Verify + "/:page_token")
)

// What a certificate's QR code opens, and an Open Badge for a wallet to fetch.
const (
	CertificatePage = Pattern[string]("/certificates/:certificate_token")
	BadgeLink       = Pattern[string]("/badges/:badge_token")
)

// What a card's QR code opens, and where its short code is typed.
const (
	Cards     = "/cards"
	Card      = Pattern[string](Cards + "/:card_token")
	CardPhoto = Card + "/photo"
)

// A door pass. The services that Apple and Google call are beneath Passes too.
const (
	Passes = "/passes"
	Pass   = Pattern[string](Passes + "/:pass_token")
)

// The API reference.
const (
	Reference     = "/docs/api"
	ReferencePage = Pattern[string](Reference + "/:interface")
	ReferenceFile = ReferencePage + "/openapi.yaml"
)

// Pages that only the demo has.
const (
	DemoSignIn   = "/demo/sign-in"
	DemoMailbox  = "/demo/mail"
	DemoMail     = Pattern[string](DemoMailbox + "/:message")
	DemoMailHTML = DemoMail + "/html"
)

// Artwork is the image of a type that has none of its own, with an ending: svg or png.
func Artwork(t id.Type, ending string) string { return ArtworkFile.For(string(t) + "." + ending) }

// CertificateFile, BadgeFile and BakedBadgeFile follow the address of a grant, for its holder, for staff and in the API.
const (
	CertificateFile = "/certificate.pdf"
	BadgeFile       = "/badge.json"
	BakedBadgeFile  = "/badge.png"
)

// Certificate is the printable form of a public page, given that page's address.
func Certificate(publicPage string) string { return publicPage + "/certificate" }

// ApplePass downloads a pass for Apple Wallet, given the address of its page.
func ApplePass(pass string) string { return pass + "/apple" }

// GooglePass leads to Google Wallet, given the address of the pass's page.
func GooglePass(pass string) string { return pass + "/google" }
