package people

import (
	"context"
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) listRoutes() []route.Route {
	return []route.Route{
		route.Get(address.People, route.Readers, p.peoplePage),
		route.Get(address.PeopleExport, route.Readers, p.exportPeople),
		route.Post(address.ChosenPeople, route.Issuers, p.chosenPage),
		route.Post(address.ChosenPeopleApply, route.Issuers, p.applyToChosen),
	}
}

func peopleFilter(query url.Values) account.PeopleFilter {
	f := account.PeopleFilter{Search: query.Get("q"), Role: account.Role(query.Get("role"))}
	if f.Role == "disabled" {
		f.Role, f.Disabled = "", true
	}
	if query.Get("team") != "" {
		f.Among = append(f.Among, team.In(route.AsID[id.Team](query.Get("team"))))
	}
	if query.Get("import") != "" {
		f.Among = append(f.Among, importer.Among(route.AsID[importer.ID](query.Get("import"))))
	}
	return f
}

func (p pages) peoplePage(c *route.Call) error {
	page := manage.People{Actor: c.Actor, Form: kit.Filters(c)}
	list, err := p.Accounts.People(c.Ctx, c.Actor, peopleFilter(c.Request.URL.Query()), kit.Window(c))
	if err != nil {
		return err
	}
	page.People = kit.Paged(c, list)
	page.Tabs, err = p.PeopleTabs(c)
	if err != nil {
		return err
	}
	page.Teams, err = p.Teams.Teams(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.Memberships, err = team.Memberships(c.Ctx, p.DB, slice.Map(list.Items, func(p account.Person) id.Person { return p.ID }))
	if err != nil {
		return err
	}
	return p.Show(c, "People", manage.PeoplePage(page))
}

func (p pages) exportPeople(c *route.Call) error {
	ids, err := p.Accounts.AllPeople(c.Ctx, c.Actor, peopleFilter(c.Request.URL.Query()))
	if err != nil {
		return err
	}
	return c.Export(p.Exports.People(c.Ctx, c.Actor, ids, c.Query("format")))
}

// chosen returns the people who were ticked, or with "all" everyone who matches the list's filter.
func (p pages) chosen(c *route.Call) ([]id.Person, error) {
	if !kit.Ticked(c, "all") {
		people, err := account.LoadPeople(c.Ctx, p.DB, c.Actor.Org.ID, slice.Distinct(slice.Map(c.PostFormArray("person"), route.AsID[id.Person])))
		return slice.Map(people, func(p account.Person) id.Person { return p.ID }), err
	}
	filter, _ := url.ParseQuery(c.PostForm("filter")) // it reads all that it can
	if err := route.CheckText(filter); err != nil {
		return nil, err
	}
	return p.Accounts.AllPeople(c.Ctx, c.Actor, peopleFilter(filter))
}

func listPath(c *route.Call) string {
	return kit.LocalPath(address.People + "?" + c.PostForm("filter"))
}

// chosenPage asks what to do with the people who were chosen in the list.
func (p pages) chosenPage(c *route.Call) error {
	people, err := p.chosen(c)
	if err != nil {
		return err
	}
	if len(people) == 0 {
		return p.Divert(c, listPath(c), "Tick at least one person.")
	}
	page := manage.ChosenPeople{Count: len(people), Back: listPath(c), Form: kit.Form(c, nil)}
	page.Teams, err = p.Teams.Teams(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.First, err = account.LoadPeople(c.Ctx, p.DB, c.Actor.Org.ID, people[:min(len(people), kit.PageSize)])
	if err != nil {
		return err
	}
	return p.Show(c, "Several people", manage.ChosenPeoplePage(page))
}

func (p pages) applyToChosen(c *route.Call) error {
	people, err := p.chosen(c)
	if err != nil {
		return err
	}
	if c.PostForm("act") == "invite" {
		n, err := p.Invitations.InviteToCollect(c.Ctx, c.Actor, people)
		return p.Finish(c, err, p.chosenPage, listPath(c), ui.Plural(n, "invitation is", "invitations are")+" on the way.")
	}
	news, err := p.changeTeam(c, people)
	return p.Finish(c, err, p.chosenPage, listPath(c), news)
}

func (p pages) changeTeam(c *route.Call, people []id.Person) (news string, err error) {
	changes := map[string]struct {
		do    func(context.Context, account.Actor, id.Team, team.Place, []id.Person) (int, error)
		place team.Place
		done  string
	}{
		"add":      {p.Teams.Add, team.Member, "put in"},
		"remove":   {p.Teams.Drop, team.Member, "taken out of"},
		"manage":   {p.Teams.Add, team.Manager, "made a manager of"},
		"unmanage": {p.Teams.Drop, team.Manager, "removed as a manager of"},
	}
	change, known := changes[c.PostForm("change")]
	if !known {
		return "", fault.Field("change", "Choose what to do.")
	}
	if c.PostForm("team") == "" {
		return "", fault.Field("team", "Choose a team.")
	}
	t, err := p.Teams.Get(c.Ctx, c.Actor, route.AsID[id.Team](c.PostForm("team")))
	if err != nil {
		return "", err
	}
	n, err := change.do(c.Ctx, c.Actor, t.ID, change.place, people)
	return ui.Plural(n, "person was ", "people were ") + change.done + " " + t.Name + ".", err
}
