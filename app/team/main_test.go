package team_test

import (
	"testing"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const day = 24 * time.Hour

type depot struct{ *apptest.Org }

// newDepot starts on a Wednesday, at noon.
func newDepot(t *testing.T) depot {
	t.Parallel()
	w := apptest.New(t)
	w.Time.Set(time.Date(2030, 1, 2, 12, 0, 0, 0, time.UTC))
	return depot{w.NewOrg("north")}
}

func idsOf(people ...account.Actor) []id.Person {
	return slice.Map(people, func(p account.Actor) id.Person { return p.Person })
}

func (d depot) team(name string, required []grant.Type, members ...account.Actor) team.Team {
	in := team.Input{Name: &name, Required: slice.Map(required, func(t grant.Type) id.Type { return t.ID }), Members: idsOf(members...)}
	return apptest.Must(d.Teams.Save(d.Ctx, d.Admin, "", in))(d.T)
}

func (d depot) manager(name string, of ...team.Team) account.Actor {
	who := d.Person(name)
	for _, t := range of {
		apptest.Must(d.Teams.Add(d.Ctx, d.Admin, t.ID, team.Manager, idsOf(who)))(d.T)
	}
	return d.Actor(who.Person)
}

func (d depot) read(by account.Actor, q team.Query) (team.View, []team.Row) {
	view := apptest.Must(d.Teams.View(d.Ctx, by, q))(d.T)
	return view, apptest.Must(d.Teams.Page(d.Ctx, view, paging.Window{Limit: 100}))(d.T).Items
}

func names(rows []team.Row) []string {
	return slice.Map(rows, func(r team.Row) string { return r.Person.Name })
}

func values(types []grant.Type) []string {
	return slice.Map(types, func(t grant.Type) string { return t.Value })
}
