package register

import (
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type personJSON struct {
	ID         id.Person      `json:"id"`
	Name       string         `json:"name"`
	Email      *string        `json:"email"`
	ExternalID *string        `json:"externalId"`
	UserID     string         `json:"userId"`
	Roles      []account.Role `json:"roles"`
	Teams      []id.Team      `json:"teamIds"`
	Disabled   bool           `json:"disabled"`
	CreatedAt  time.Time      `json:"createdAt"`
}

func (h handlers) listPeople(c *route.Call) error {
	var among paging.Narrow
	if c.Query("team") != "" {
		t, err := team.Load(c.Ctx, h.DB, c.Actor.Org.ID, route.AsID[id.Team](c.Query("team")))
		if err != nil {
			return err
		}
		among = team.In(t.ID)
	}
	return envelope.List(h.Site, c, func(q filter.Query) ([]personJSON, int, error) {
		people, err := h.Accounts.FindPeople(c.Ctx, c.Actor, among, q)
		if err != nil {
			return nil, 0, err
		}
		teams, err := team.Memberships(c.Ctx, h.DB, slice.Map(people.Items, func(p account.Person) id.Person { return p.ID }))
		return slice.Map(people.Items, func(p account.Person) personJSON {
			return personJSON{
				ID: p.ID, Name: p.Name, Email: route.Nullable(p.Email), ExternalID: route.Nullable(p.ExternalID), UserID: p.UserID(), Roles: p.Roles,
				Teams: slice.Map(teams[p.ID], func(m team.Membership) id.Team { return m.ID }), Disabled: p.Disabled(), CreatedAt: p.CreatedAt.UTC(),
			}
		}), people.Total, err
	})
}

type rowJSON struct {
	Person   id.Person           `json:"personId"`
	Name     string              `json:"name"`
	Ready    bool                `json:"ready"`
	Disabled bool                `json:"disabled"`
	Cells    map[string]cellJSON `json:"cells"`
}

type cellJSON struct {
	State    team.State    `json:"state"`
	Required bool          `json:"required"`
	LastDay  *calendar.Day `json:"lastDay"`
}

func (h handlers) view(c *route.Call) (team.View, error) {
	within, err := c.QueryInt("withinDays", grant.SoonDays, 0, team.MaxWithinDays)
	if err != nil {
		return team.View{}, err
	}
	q := team.Query{Type: c.Query("type"), Show: team.Show(c.Query("state")), Search: c.Query("search"), AsOf: calendar.Day(c.Query("asOf")), WithinDays: &within}
	if c.Query("team") != "" {
		q.Team = route.AsID[id.Team](c.Query("team"))
	}
	return h.Teams.View(c.Ctx, c.Actor, q)
}

func (h handlers) matrix(c *route.Call) error {
	v, err := h.view(c)
	if err != nil {
		return err
	}
	if values := c.Request.URL.Query(); !values.Has("sortBy") {
		values.Set("sortBy", "name:ASC")
		c.Request.URL.RawQuery = values.Encode()
	}
	return envelope.Mapped(h.Site, c, func(q filter.Query) (paging.List[team.Row], error) { return h.Teams.FindRows(c.Ctx, v, q) }, func(r team.Row) rowJSON {
		row := rowJSON{Person: r.Person.ID, Name: r.Person.Called(), Ready: r.Ready, Disabled: r.Person.Disabled(), Cells: map[string]cellJSON{}}
		for _, t := range v.Types {
			cell := r.Cell(t.ID)
			row.Cells[t.Value] = cellJSON{State: cell.State, Required: cell.Required, LastDay: route.Nullable(cell.LastDay)}
		}
		return row
	})
}

func (h handlers) exportMatrix(c *route.Call) error {
	v, err := h.view(c)
	if err != nil {
		return err
	}
	return c.Export(h.Exports.Matrix(c.Ctx, c.Actor, v, c.Query("format")))
}
