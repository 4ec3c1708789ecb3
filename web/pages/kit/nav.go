package kit

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// place is a link in the navigation. It is shown to those whom its route admits.
type place struct {
	group, label, href string
	icon               ui.IconName
	short              message.Key  // its label in the holder's frame; without one it is for staff only
	role               account.Role // if set, it is only for those who hold that very role
	also               []string     // other paths that belong under it
}

var places = []place{
	{label: "Home", href: address.Home, icon: ui.IconHome},
	{label: "Matrix", href: address.Matrix, icon: ui.IconMatrix},

	{group: "Issue", label: "Queue", href: address.Queue, icon: ui.IconInbox},
	{group: "Issue", label: "Credentials", href: address.Grants, icon: ui.IconAward, also: []string{address.DirectGrant}},
	{group: "Issue", label: "Offers", href: address.Offers, icon: ui.IconWallet, also: []string{address.Collections, address.Profiles}},
	{group: "Issue", label: "Invitations", href: address.Invitations, icon: ui.IconMail},
	{group: "Issue", label: "Batches", href: address.Batches, icon: ui.IconSheet, also: []string{address.Sources}},
	{group: "Issue", label: "Checks", href: address.Checks, icon: ui.IconScan},
	{group: "Issue", label: "Check a card", short: "Check", href: address.Cards, icon: ui.IconCard, role: account.Checker},

	{group: "Organisation", label: "Workflows", href: address.Workflows, icon: ui.IconWorkflow, also: []string{address.Tasks}},
	{group: "Organisation", label: "People", href: address.People, icon: ui.IconPeople, also: []string{address.RoleRequests, address.Teams, address.Imports, address.Photos}},
	{group: "Organisation", label: "Types", href: address.Types, icon: ui.IconTag},
	{group: "Organisation", label: "Doors", href: address.Doors, icon: ui.IconDoor},
	{group: "Organisation", label: "Audit", href: address.Audit, icon: ui.IconAudit},
	{group: "Organisation", label: "Settings", href: address.Settings, icon: ui.IconSettings, also: slice.Map(settingsTabs, func(t ui.NavItem) string { return t.Href })},
	{group: "Organisation", label: "Organisations", href: address.Organisations, icon: ui.IconOrganisation},

	{group: "You", label: "My credentials", short: "Credentials", href: address.MyCredentials, icon: ui.IconBadge, also: []string{address.Catalogue, address.MyRequests, address.MyCard}},
	{group: "You", label: "Catalogue", short: "Catalogue", href: address.Catalogue, icon: ui.IconCatalogue, role: account.Improver},
	{group: "You", label: "My requests", short: "Requests", href: address.MyRequests, icon: ui.IconHourglass, role: account.Improver},
	{group: "You", label: "My work", short: "Work", href: address.Tasks, icon: ui.IconTasks, role: account.Improver},
	{group: "You", label: "My doors", short: "Doors", href: address.MyDoors, icon: ui.IconKey},
}

var settingsTabs = []ui.NavItem{
	{Label: "Organisation", Href: address.Settings},
	{Label: "Profiles", Href: address.Profiles},
	{Label: "Cards", Href: address.CardSettings},
	{Label: "Staff sign-in", Href: address.StaffSignIn},
	{Label: "Single sign-on", Href: address.SSO},
	{Label: "Webhooks", Href: address.Webhooks},
	{Label: "Pass providers", Href: address.Providers},
	{Label: "Mail and jobs", Href: address.Health},
}

// Opens reports whether the actor may open the page at a route's path.
func (k *Kit) Opens(c *route.Call, path string) bool {
	rule, exists := k.rules[path]
	return exists && rule.Check(c.Actor) == nil
}

func (k *Kit) offered(c *route.Call, at place) bool {
	return k.Opens(c, at.href) && (at.role == "" || c.Actor.Holds(at.role)) && (at.short != "" || c.Actor.HasStaffPages())
}

func under(path, prefix string) bool { return path == prefix || strings.HasPrefix(path, prefix+"/") }

func (k *Kit) navigation(c *route.Call) ([]ui.NavGroup, error) {
	counts, err := k.Waiting(c)
	if err != nil {
		return nil, err
	}
	current, longest := "", 0
	for _, at := range places {
		for _, prefix := range append([]string{at.href}, at.also...) {
			if under(c.Request.URL.Path, prefix) && len(prefix) >= longest && k.offered(c, at) {
				current, longest = at.href, len(prefix)
			}
		}
	}
	var groups []ui.NavGroup
	for _, at := range places {
		item := ui.NavItem{Label: at.label, Href: at.href, Icon: at.icon, Count: counts[at.href], Current: at.href == current}
		if !c.Actor.HasStaffPages() {
			item.Label = Say(c, at.short)
		}
		if !k.offered(c, at) {
			continue
		}
		if len(groups) == 0 || groups[len(groups)-1].Label != at.group {
			groups = append(groups, ui.NavGroup{Label: at.group})
		}
		last := &groups[len(groups)-1]
		last.Items = append(last.Items, item)
	}
	return groups, nil
}

// Tabs returns those that the actor may open, with the current one marked.
func (k *Kit) Tabs(c *route.Call, all ...ui.NavItem) (tabs []ui.NavItem) {
	for _, tab := range all {
		tab.Current = under(c.Request.URL.Path, tab.Href)
		if k.Opens(c, tab.Href) {
			tabs = append(tabs, tab)
		}
	}
	return tabs
}

// ShowSettings is Show for a page that is one of the tabs of Settings.
func (k *Kit) ShowSettings(c *route.Call, title string, body templ.Component) error {
	return k.Show(c, title, manage.SettingsFrame(k.Tabs(c, settingsTabs...), body))
}

// PeopleTabs are those of the pages about the organisation's people.
func (k *Kit) PeopleTabs(c *route.Call) ([]ui.NavItem, error) {
	counts, err := k.Waiting(c)
	return k.Tabs(c,
		ui.NavItem{Label: "Everyone", Href: address.People}, ui.NavItem{Label: "Teams", Href: address.Teams}, ui.NavItem{Label: "Imports", Href: address.Imports},
		ui.NavItem{Label: "Photos", Href: address.Photos, Count: counts[address.Photos]},
		ui.NavItem{Label: "Role requests", Href: address.RoleRequests, Count: counts[address.People]}), err
}
