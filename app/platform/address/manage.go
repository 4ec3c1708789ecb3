package address

import "github.com/laurel-portal/laurel/app/platform/id"

// People.
const (
	People             = "/manage/people"
	NewPerson          = People + "/new"
	PeopleExport       = People + "/export"
	ChosenPeople       = People + "/chosen"
	ChosenPeopleApply  = ChosenPeople + "/apply"
	Person             = Pattern[id.Person](People + "/:person_id")
	PersonEdit         = Person + "/edit"
	PersonRoles        = Person + "/roles"
	PersonDisable      = Person + "/disable"
	PersonSuspend      = Person + "/suspend"
	PersonEnable       = Person + "/enable"
	PersonSignOut      = Person + "/sign-out"
	PersonFactorsReset = Person + "/second-factor/reset"
	PersonData         = Person + "/data"
	PersonErase        = Person + "/erase"
	PersonCard         = Person + "/card"
	PersonCardFile     = PersonCard + "/card.pdf"
	PersonCardNew      = PersonCard + "/new"
	PersonPhoto        = PersonCard + "/photo"
)

// Cards, as staff see them.
const (
	CardSettings = "/manage/cards"
	Photos       = "/manage/photos"
	Photo        = Pattern[id.File]("/photos/:photo_id") // also for its own person
	TeamCards    = Team + "/cards"
	TeamCardFile = TeamCards + "/cards.pdf"
)

// Requests for roles.
const (
	RoleRequests = "/manage/role-requests"
	RoleRequest  = Pattern[id.Person](RoleRequests + "/:person_id")
)

// Credential types.
const (
	Types      = "/manage/types"
	NewType    = Types + "/new"
	TypeEdit   = Pattern[string](Types + "/:value/edit")
	TypeDelete = Pattern[string](Types + "/:value/delete")

	TypeCertificate        = Pattern[string](Types + "/:value/certificate")
	TypeCertificatePreview = TypeCertificate + "/preview"
	TypeCertificateFile    = TypeCertificate + "/sample.pdf"
	TypeMail               = Pattern[string](Types + "/:value/mail")
	TypeMailPreview        = TypeMail + "/preview"
	TypeMailTest           = TypeMail + "/test"
)

// Doors.
const (
	Doors                = "/manage/access"
	DoorCheck            = Doors + "/check"
	DoorRetry            = Doors + "/retry"
	DoorRule             = Pattern[string](Doors + "/kinds/:kind_number")
	DoorCredential       = Pattern[string](Doors + "/credentials/:access_id")
	DoorCredentialDelete = DoorCredential + "/delete"
	NewDoorCredential    = Person + "/access"
	DoorDetails          = Person + "/access/details"
	Providers            = "/manage/providers"
)

// The audit trail.
const (
	Audit       = "/manage/audit"
	AuditExport = Audit + "/export"
)

// Settings of the organisation and of the installation.
const (
	Settings        = "/manage/settings"
	Organisations   = "/manage/organisations"
	Health          = "/manage/health"
	HealthTestMail  = Health + "/test"
	HealthRetryMail = Health + "/mail"
	HealthRetryJobs = Health + "/jobs"
)

// Issuer profiles.
const (
	Profiles      = "/manage/profiles"
	NewProfile    = Profiles + "/new"
	Profile       = Pattern[id.Profile](Profiles + "/:profile_id")
	ProfileDelete = Profile + "/delete"
)

// Single sign-on.
const (
	SSO         = "/manage/sso"
	StaffSignIn = "/manage/staff-sign-in"
	SSOTest     = SSO + "/test"
	SSORemove   = SSO + "/remove"
	SSOUnlink   = SSO + "/unlink"
	SSOOrigins  = SSO + "/origins"
)

// Webhooks.
const (
	Webhooks      = "/manage/webhooks"
	NewWebhook    = Webhooks + "/new"
	Webhook       = Pattern[string](Webhooks + "/:webhook_id")
	WebhookEdit   = Webhook + "/edit"
	WebhookRotate = Webhook + "/rotate"
	WebhookDelete = Webhook + "/delete"
	WebhookPause  = Webhook + "/pause"
	WebhookResume = Webhook + "/resume"
	WebhookTest   = Webhook + "/test"
	WebhookResend = Webhook + "/resend"
)

// One delivery of a webhook.
const (
	Delivery         = Nested[string, string](Webhook + "/deliveries/:delivery_id")
	DeliveryProgress = Delivery + "/progress"
	DeliveryResend   = Delivery + "/resend"
)

// Provider takes the settings of a pass provider.
func Provider[Name ~string](name Name) string { return Providers + "/" + string(name) }

// ProviderRemove confirms and removes a pass provider.
func ProviderRemove[Name ~string](name Name) string { return Provider(name) + "/remove" }

// Teams, and who lacks what.
const (
	Teams        = "/manage/teams"
	NewTeam      = Teams + "/new"
	Team         = Pattern[id.Team](Teams + "/:team_id")
	TeamEdit     = Team + "/edit"
	TeamDelete   = Team + "/delete"
	Matrix       = "/manage/matrix"
	MatrixExport = Matrix + "/export"
	MatrixDigest = Matrix + "/digest"
	MyTeamJoin   = Pattern[id.Team]("/my/teams/:team_id/join")
)

// Imports.
const (
	Imports        = "/manage/imports"
	NewImport      = Imports + "/new"
	Import         = Pattern[string](Imports + "/:import_id")
	ImportColumns  = Import + "/columns"
	ImportReread   = Import + "/reread"
	ImportCheck    = Import + "/check"
	ImportNotes    = Import + "/notes"
	ImportConfirm  = Import + "/confirm"
	ImportProgress = Import + "/progress"
	ImportDiscard  = Import + "/discard"
	ImportWithdraw = Import + "/withdraw"
	ImportInvite   = Import + "/invite"
)
