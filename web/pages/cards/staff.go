package cards

import (
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/cards"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) staffRoutes() []route.Route {
	return []route.Route{
		route.Get(address.TeamCards.Route(), route.Issuers, p.printPage),
		route.Get(address.TeamCardFile.Route(), route.Issuers, p.teamFile),
		route.Get(address.Photos, route.Issuers, p.photosPage),
		route.Get(address.CardSettings, route.Admins, p.settingsPage),
		route.Post(address.CardSettings, route.Admins, p.saveSettings),
	}
}

func teamID(c *route.Call) id.Team { return route.ID[id.Team](c, "team_id") }

func (p pages) printPage(c *route.Call) error {
	t, everyone, err := p.Cards.Members(c.Ctx, c.Actor, teamID(c), false)
	if err != nil {
		return err
	}
	_, withoutEmail, err := p.Cards.Members(c.Ctx, c.Actor, t.ID, true)
	if err != nil {
		return err
	}
	return p.Show(c, "Print cards", views.PrintPage(t, len(everyone), len(withoutEmail), kit.Form(c, kit.Values("who", "all", "paper", string(pdf.A4)))))
}

func (p pages) teamFile(c *route.Call) error {
	sheets, err := p.Cards.PrintTeam(c.Ctx, c.Actor, teamID(c), c.Query("who") == "no-email", pdf.Paper(c.Query("paper")))
	return writeSheets(c, sheets, err)
}

func (p pages) photosPage(c *route.Call) error {
	tabs, err := p.PeopleTabs(c)
	if err != nil {
		return err
	}
	photos, err := p.Cards.Waiting(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Photos", views.PhotosPage(tabs, kit.Paged(c, photos)))
}

func (p pages) settingsPage(c *route.Call) error {
	open, err := p.Cards.OpenToAnyone(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	readers := map[bool]string{true: "anyone", false: "staff"}[open]
	return p.ShowSettings(c, "Cards", views.SettingsPage(kit.Form(c, kit.Values("readers", readers))))
}

func (p pages) saveSettings(c *route.Call) error {
	return p.Finish(c, p.Cards.SetOpenToAnyone(c.Ctx, c.Actor, c.PostForm("readers") == "anyone"), p.settingsPage, address.CardSettings, "Saved.")
}
