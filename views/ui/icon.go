package ui

import (
	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/static"
)

// IconName names a Lucide icon. The asset build reads the constants below and embeds those icons.
type IconName string

const (
	IconHome         IconName = "house"
	IconInbox        IconName = "inbox"
	IconAward        IconName = "award"
	IconVerified     IconName = "badge-check"
	IconWallet       IconName = "wallet"
	IconPerson       IconName = "user-round"
	IconPeople       IconName = "users-round"
	IconPersonAdd    IconName = "user-round-plus"
	IconOrganisation IconName = "building-2"
	IconSettings     IconName = "settings"
	IconShield       IconName = "shield-check"
	IconKey          IconName = "key-round"
	IconLock         IconName = "lock"
	IconDoor         IconName = "door-open"
	IconCard         IconName = "credit-card"
	IconBadge        IconName = "id-card"
	IconPhone        IconName = "smartphone"
	IconQR           IconName = "qr-code"
	IconScan         IconName = "scan-line"
	IconMail         IconName = "mail"
	IconSend         IconName = "send"
	IconBell         IconName = "bell"
	IconWorkflow     IconName = "workflow"
	IconTasks        IconName = "list-checks"
	IconWork         IconName = "briefcase"
	IconCatalogue    IconName = "book-open"
	IconLayers       IconName = "layers"
	IconMatrix       IconName = "table-2"
	IconFolder       IconName = "folder"
	IconTag          IconName = "tag"
	IconFile         IconName = "file-text"
	IconSheet        IconName = "file-spreadsheet"
	IconImage        IconName = "image"
	IconUpload       IconName = "upload"
	IconDownload     IconName = "download"
	IconPrint        IconName = "printer"
	IconCopy         IconName = "copy"
	IconLink         IconName = "link"
	IconExternal     IconName = "external-link"
	IconShare        IconName = "share-2"
	IconGlobe        IconName = "globe"
	IconWebhook      IconName = "webhook"
	IconCode         IconName = "code"
	IconDatabase     IconName = "database"
	IconHistory      IconName = "history"
	IconAudit        IconName = "scroll-text"
	IconCalendar     IconName = "calendar"
	IconClock        IconName = "clock"
	IconHourglass    IconName = "hourglass"
	IconSearch       IconName = "search"
	IconPlus         IconName = "plus"
	IconEdit         IconName = "pencil"
	IconTrash        IconName = "trash-2"
	IconRefresh      IconName = "refresh-cw"
	IconPlay         IconName = "play"
	IconPause        IconName = "pause"
	IconEye          IconName = "eye"
	IconEyeOff       IconName = "eye-off"
	IconCheck        IconName = "check"
	IconCheckCircle  IconName = "circle-check"
	IconX            IconName = "x"
	IconXCircle      IconName = "circle-x"
	IconBan          IconName = "ban"
	IconAlert        IconName = "triangle-alert"
	IconError        IconName = "circle-alert"
	IconInfo         IconName = "info"
	IconHelp         IconName = "circle-question-mark"
	IconCircle       IconName = "circle-dashed"
	IconMenu         IconName = "menu"
	IconSignIn       IconName = "log-in"
	IconSignOut      IconName = "log-out"
	IconArrowLeft    IconName = "arrow-left"
	IconArrowRight   IconName = "arrow-right"
	IconArrowUp      IconName = "arrow-up"
	IconChevronLeft  IconName = "chevron-left"
	IconChevronRight IconName = "chevron-right"
)

// Icon draws a decorative icon in the colour of the text around it.
func Icon(name IconName) templ.Component {
	if name == "" {
		return templ.NopComponent
	}
	return templ.Raw(`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">` + static.Icon(string(name)) + `</svg>`)
}

// Sprig draws Laurel's mark, with the given classes.
func Sprig(class string) templ.Component {
	return templ.Raw(`<svg class="` + templ.EscapeString(class) + `" viewBox="0 0 32 32" fill="currentColor" aria-hidden="true">` + static.Icon("sprig") + `</svg>`)
}
