package pages

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

const settingsPath = "/manage/settings"

func (p *Pages) settingsRoutes() []route.Route {
	return []route.Route{
		route.Get(settingsPath, route.Admins, p.settingsPage),
		route.Post(settingsPath, route.Admins, p.saveSettings),
	}
}

func (p *Pages) settingsPage(c *route.Call) error {
	org := c.Actor.Org
	return p.showSettings(c, "Settings", manage.SettingsPage(manage.Settings{
		Org: org, Site: p.Site, DID: p.Keys.DID(org),
		Form: form(c, values("org_name", org.Name, "time_zone", org.TimeZone, "improver_approval", strconv.FormatBool(org.ImproverApproval))),
	}))
}

func (p *Pages) saveSettings(c *route.Call) error {
	err := p.Accounts.UpdateOrg(c.Ctx, c.Actor, account.Settings{
		Name: c.PostForm("org_name"), TimeZone: c.PostForm("time_zone"), ImproverApproval: ticked(c, "improver_approval"),
	})
	return p.finish(c, err, p.settingsPage, settingsPath, "The settings are saved.")
}
