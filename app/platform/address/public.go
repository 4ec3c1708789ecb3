package address

import "github.com/laurel-portal/laurel/app/platform/id"

// The site itself.
const (
	Home   = "/"
	Search = "/search"
	Image  = Pattern[id.File]("/images/:image_id")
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

// Certificate is the printable form of a public page, given that page's address.
func Certificate(publicPage string) string { return publicPage + "/certificate" }

// ApplePass downloads a pass for Apple Wallet, given the address of its page.
func ApplePass(pass string) string { return pass + "/apple" }

// GooglePass leads to Google Wallet, given the address of the pass's page.
func GooglePass(pass string) string { return pass + "/google" }
