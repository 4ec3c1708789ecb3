// Package presentation is Laurel as an OpenID4VP 1.0 verifier: it asks a wallet for a credential, and verifies the answer.
//
// A Check is one request and what came of it. Staff start one with Ask, and an invitation starts one each time it is opened.
//
//	waiting ─┬─ a good answer ────────────▶ verified
//	         ├─ a bad answer, or a no ────▶ refused ── a good answer ──▶ verified
//	         └─ no answer within Life ────▶ expired
//
// A check takes answers until it is verified, has had MaxRefusals, runs out or is withdrawn. Expired is never stored:
// readers derive it. The request's token and nonce are derived from the check's id, so no row holds either.
//
//	service.go  the service, its events, the sweep, and withdrawing an invitation's checks
//	check.go    Check, and reading and listing checks
//	start.go    planning a query, starting a check, and its openid4vp:// URI
//	request.go  the signed request that a wallet fetches
//	answer.go   verifying and recording a wallet's answer
//	refusal.go  the stored reason for refusing an answer
//	report.go   what the API and webhooks say was presented
//	erase.go    erasing what a person presented, or was asked for
package presentation
