package pages

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// place is a link in the navigation. It is shown to those whom its route admits.
type place struct {
	group, label, href string
	icon               ui.IconName
	short              string       // its label in the holder's frame; without one it is for staff only
	role               account.Role // if set, it is only for those who hold that very role
	also               []string     // other paths that belong under it
}

var places = []place{
	{label: "Home", href: "/", icon: ui.IconHome},

	{group: "Issue", label: "Queue", href: "/review", icon: ui.IconInbox},
	{group: "Issue", label: "Credentials", href: "/review/credentials", icon: ui.IconAward, also: []string{"/review/grant"}},
	{group: "Issue", label: "Offers", href: "/manage/offers", icon: ui.IconWallet, also: []string{"/manage/collections", "/manage/profiles"}},
	{group: "Issue", label: "Invitations", href: "/manage/invitations", icon: ui.IconMail},
	{group: "Issue", label: "Batches", href: "/manage/batches", icon: ui.IconSheet, also: []string{"/manage/sources"}},
	{group: "Issue", label: "Checks", href: "/review/checks", icon: ui.IconScan},

	{group: "Organisation", label: "Workflows", href: "/tasks/workflows", icon: ui.IconWorkflow, also: []string{"/tasks"}},
	{group: "Organisation", label: "People", href: "/manage/people", icon: ui.IconPeople, also: []string{"/manage/role-requests"}},
	{group: "Organisation", label: "Types", href: "/manage/types", icon: ui.IconTag},
	{group: "Organisation", label: "Doors", href: "/manage/access", icon: ui.IconDoor},
	{group: "Organisation", label: "Audit", href: "/manage/audit", icon: ui.IconAudit},
	{group: "Organisation", label: "Settings", href: "/manage/settings", icon: ui.IconSettings, also: slice.Map(settingsTabs, func(t ui.NavItem) string { return t.Href })},
	{group: "Organisation", label: "Organisations", href: "/manage/organisations", icon: ui.IconOrganisation},

	{group: "You", label: "My credentials", short: "Credentials", href: "/my/credentials", icon: ui.IconBadge, also: []string{"/my/catalogue", "/my/requests"}},
	{group: "You", label: "Catalogue", short: "Catalogue", href: "/my/catalogue", icon: ui.IconCatalogue, role: account.Improver},
	{group: "You", label: "My requests", short: "Requests", href: "/my/requests", icon: ui.IconHourglass, role: account.Improver},
	{group: "You", label: "My work", short: "Work", href: "/tasks", icon: ui.IconTasks, role: account.Improver},
	{group: "You", label: "My doors", short: "Doors", href: "/my/access", icon: ui.IconKey},
}

var settingsTabs = []ui.NavItem{
	{Label: "Organisation", Href: "/manage/settings"},
	{Label: "Profiles", Href: "/manage/profiles"},
	{Label: "Single sign-on", Href: "/manage/sso"},
	{Label: "Webhooks", Href: "/manage/webhooks"},
	{Label: "Pass providers", Href: "/manage/providers"},
	{Label: "Mail and jobs", Href: "/manage/health"},
}

// opens reports whether the actor may open the page at a route's path.
func (p *Pages) opens(c *route.Call, path string) bool {
	rule, exists := p.rules[path]
	return exists && rule.Check(c.Actor) == nil
}

func (p *Pages) offered(c *route.Call, at place) bool {
	return p.opens(c, at.href) && (at.role == "" || c.Actor.Holds(at.role)) && (at.short != "" || isStaff(c.Actor))
}

func under(path, prefix string) bool { return path == prefix || strings.HasPrefix(path, prefix+"/") }

func (p *Pages) navigation(c *route.Call) ([]ui.NavGroup, error) {
	counts, err := p.waiting(c)
	if err != nil {
		return nil, err
	}
	current, longest := "", 0
	for _, at := range places {
		for _, prefix := range append([]string{at.href}, at.also...) {
			if under(c.Request.URL.Path, prefix) && len(prefix) >= longest && p.offered(c, at) {
				current, longest = at.href, len(prefix)
			}
		}
	}
	var groups []ui.NavGroup
	for _, at := range places {
		item := ui.NavItem{Label: at.label, Href: at.href, Icon: at.icon, Count: counts[at.href], Current: at.href == current}
		if !isStaff(c.Actor) {
			item.Label = at.short
		}
		if !p.offered(c, at) {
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

// tabs returns those that the actor may open, with the current one marked.
func (p *Pages) tabs(c *route.Call, all ...ui.NavItem) (tabs []ui.NavItem) {
	for _, tab := range all {
		tab.Current = under(c.Request.URL.Path, tab.Href)
		if p.opens(c, tab.Href) {
			tabs = append(tabs, tab)
		}
	}
	return tabs
}

// showSettings is show for a page that is one of the tabs of Settings.
func (p *Pages) showSettings(c *route.Call, title string, body templ.Component) error {
	return p.show(c, title, manage.SettingsFrame(p.tabs(c, settingsTabs...), body))
}
