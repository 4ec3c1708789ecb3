package teams

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
	views "github.com/laurel-portal/laurel/views/teams"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func teamID(c *route.Call) id.Team { return route.ID[id.Team](c, "team_id") }

func (p pages) teamsPage(c *route.Call) error {
	standing, err := p.TeamStanding(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	tabs, err := p.PeopleTabs(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Teams", views.ListPage(tabs, standing, types))
}

func (p pages) teamPage(c *route.Call) error {
	t, err := p.Teams.Get(c.Ctx, c.Actor, teamID(c))
	if err != nil {
		return err
	}
	page := views.Detail{Team: t, Link: p.Teams.Link(c.Actor.Org, t.ID)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, func(kind id.Type) bool { return slices.Contains(t.Required, kind) })
	if err != nil {
		return err
	}
	page.Managers, err = account.LoadPeople(c.Ctx, p.DB, t.Org, t.Managers)
	if err != nil {
		return err
	}
	tally, err := p.Teams.Tally(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.Count = tally.Teams[t.ID]
	return p.Show(c, t.Name, views.DetailPage(page))
}

// teamForm is for a new team, or for the one that the path names.
func (p pages) teamForm(c *route.Call) (err error) {
	var t team.Team
	if c.Param("team_id") != "" {
		t, err = p.Teams.Get(c.Ctx, c.Actor, teamID(c))
		if err != nil {
			return err
		}
	}
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	saved := url.Values{"name": {t.Name}, "requiredTypes": slice.Map(t.Required, func(kind id.Type) string { return string(kind) })}
	return p.Show(c, cmp.Or(t.Name, "New team"), views.FormPage(t, types, kit.Form(c, saved)))
}

func (p pages) saveTeam(c *route.Call) error {
	var which id.Team
	if c.Param("team_id") != "" {
		which = teamID(c)
	}
	t, err := p.Teams.Save(c.Ctx, c.Actor, which, team.Input{Name: new(c.PostForm("name")), Required: kit.Posted[id.Type](c, "requiredTypes")})
	return p.Finish(c, err, p.teamForm, address.Team.For(t.ID), t.Name+" is saved.")
}

func (p pages) deleteTeamPage(c *route.Call) error {
	t, err := p.Teams.Get(c.Ctx, c.Actor, teamID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Delete "+t.Name, views.DeletePage(t))
}

func (p pages) deleteTeam(c *route.Call) error {
	return p.Finish(c, p.Teams.Delete(c.Ctx, c.Actor, teamID(c)), p.deleteTeamPage, address.Teams, "The team is deleted.")
}

func (p pages) joinPage(c *route.Call) error {
	t, err := team.Load(c.Ctx, p.DB, c.Actor.Org.ID, teamID(c))
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Join %s", t.Name), views.JoinPage(t))
}

func (p pages) join(c *route.Call) error {
	t, err := p.Teams.Join(c.Ctx, c.Actor, teamID(c))
	return p.Finish(c, err, p.joinPage, address.MyCredentials, kit.Say(c, "You are in the team %s.", t.Name))
}
