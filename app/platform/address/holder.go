package address

import "github.com/laurel-portal/laurel/app/platform/id"

// One's own account.
const (
	MyAccount     = "/my/account"
	MyPassword    = "/my/password"
	MyRoles       = "/my/roles"
	MyData        = "/my/data"
	MySessionsEnd = "/my/sessions/end"
	MySessionEnd  = Pattern[string]("/my/sessions/:session_id/end")
	MyTokens      = "/my/tokens"
	MyTokenRevoke = Pattern[string](MyTokens + "/:token_id/revoke")
)

// One's own second factors.
const (
	MySecurity            = "/my/security"
	MyPasskeys            = MySecurity + "/passkeys"
	MyPasskeyPrompt       = MySecurity + "/passkey-prompt"
	MyPasskeyRemove       = Pattern[string](MyPasskeys + "/:my_passkey_id/remove")
	MyAuthenticator       = MySecurity + "/authenticator"
	MyAuthenticatorRemove = MyAuthenticator + "/remove"
	MyRecoveryRenew       = MySecurity + "/recovery-codes"
)

// One's own credentials.
const (
	MyCredentials        = "/my/credentials"
	MyCredential         = Pattern[id.Grant](MyCredentials + "/:my_grant_id")
	MyCredentialWallet   = MyCredential + "/wallet"
	MyCredentialLinkedIn = MyCredential + "/linkedin"
	MyCredentialCorrect  = MyCredential + "/correct"
	MyCredentialShare    = MyCredential + "/page"
	MyCredentialUnshare  = MyCredentialShare + "/off"
)

// One's own card.
const (
	MyCard      = "/my/card"
	MyCardFile  = MyCard + "/card.pdf"
	MyCardNew   = MyCard + "/new"
	MyCardPhoto = MyCard + "/photo"
)

// Requesting a credential.
const (
	Catalogue         = "/my/catalogue"
	CatalogueType     = Pattern[string](Catalogue + "/:value")
	MyRequests        = "/my/requests"
	MyRequest         = Pattern[id.Request](MyRequests + "/:my_request_id")
	MyRequestEdit     = MyRequest + "/edit"
	MyRequestWithdraw = MyRequest + "/withdraw"
	Evidence          = Pattern[id.File]("/evidence/:evidence_id")
)

// One's own PINs, cards and passes.
const (
	MyDoors          = "/my/access"
	MyDoorCredential = Pattern[string](MyDoors + "/:my_access_id")
)

// Work, and the workflows that it belongs to.
const (
	Tasks          = "/tasks"
	PastTasks      = Tasks + "/done"
	Workflows      = Tasks + "/workflows"
	NewWorkflow    = Workflows + "/new"
	Workflow       = Pattern[string](Tasks + "/:workflow_id")
	WorkflowCancel = Workflow + "/cancel"
)

// What is done to a step.
const (
	step         = Nested[string, string](Workflow + "/steps/:step_id")
	StepClaim    = step + "/claim"
	StepStart    = step + "/start"
	StepComplete = step + "/complete"
	StepRelease  = step + "/release"
)
