package settings

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) settingsRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Settings, route.Admins, p.settingsPage),
		route.Post(address.Settings, route.Admins, p.saveSettings),
	}
}

func (p pages) settingsPage(c *route.Call) error {
	org := c.Actor.Org
	return p.ShowSettings(c, "Settings", manage.SettingsPage(manage.Settings{
		Org: org, Site: p.Site, DID: p.Keys.DID(org),
		Form: kit.Form(c, kit.Values("org_name", org.Name, "time_zone", org.TimeZone, "improver_approval", strconv.FormatBool(org.ImproverApproval))),
	}))
}

func (p pages) saveSettings(c *route.Call) error {
	err := p.Accounts.UpdateOrg(c.Ctx, c.Actor, account.Settings{
		Name: c.PostForm("org_name"), TimeZone: c.PostForm("time_zone"), ImproverApproval: kit.Ticked(c, "improver_approval"),
	})
	return p.Finish(c, err, p.settingsPage, address.Settings, "The settings are saved.")
}
