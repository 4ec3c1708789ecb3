package address

import "github.com/laurel-portal/laurel/app/platform/id"

// Requests for credentials.
const (
	Queue           = "/review"
	Request         = Pattern[id.Request](Queue + "/requests/:request_id")
	RequestQuick    = Request + "/quick"
	LastDayPreview  = Pattern[string](Queue + "/last-day/:value")
	Selection       = Queue + "/selection"
	SelectionDecide = Selection + "/decide"
)

// Credentials that have been granted.
const (
	Grants            = Queue + "/credentials"
	GrantsExport      = Grants + "/export"
	Grant             = Pattern[id.Grant](Grants + "/:grant_id")
	GrantRevoke       = Grant + "/revoke"
	GrantSuspend      = Grant + "/suspend"
	GrantReinstate    = Grant + "/reinstate"
	GrantCorrect      = Grant + "/correct"
	GrantRestore      = Grant + "/restore"
	ChosenGrants      = Grants + "/chosen"
	ChosenGrantsApply = ChosenGrants + "/apply"
	Receipt           = Pattern[string](Queue + "/decisions/:decision_id")
)

// Granting without a request: choose the person, then the type.
const (
	DirectGrant   = Queue + "/grant"
	DirectGrantTo = Pattern[id.Person](DirectGrant + "/:person_id")
	DirectGrantOf = Nested[id.Person, string](DirectGrantTo + "/:value")
)

// Checks of a credential in a wallet.
const (
	Checks        = Queue + "/checks"
	NewCheck      = Checks + "/new"
	Check         = Pattern[string](Checks + "/:check_id")
	CheckProgress = Check + "/progress"
)
